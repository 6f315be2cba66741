"""What the harness and the reports agree on: the record of a run, and how config keys are read."""
