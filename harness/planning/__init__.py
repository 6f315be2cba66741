"""From a checked config to its table rows, their circuits and the runs to do."""
