"""Compare quantum circuit simulators, and put the result in a paper."""
