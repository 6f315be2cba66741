"""Prints the ratios that pytest-benchmark's own tables leave to the reader."""

import pytest

_STEP_SECONDS = {}


@pytest.fixture
def figures():
    """Seconds for "memcpy", and for one full-width step by (instruction set, threads)."""
    return _STEP_SECONDS


def pytest_terminal_summary(terminalreporter):
    steps = dict(_STEP_SECONDS)
    memcpy_s = steps.pop("memcpy", None)
    for (instruction_set, threads), step_s in steps.items():
        line = f"{instruction_set}, {threads} thread(s): {step_s * 1e3:.1f} ms a step"
        if memcpy_s:
            line += f", {step_s / memcpy_s:.2f} of a memcpy"
        if threads > 1 and (instruction_set, 1) in steps:
            line += f", {steps[instruction_set, 1] / step_s:.2f} times one thread"
        terminalreporter.write_line(line)
