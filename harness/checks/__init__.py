"""Comparing the answers of all simulators to one question."""
