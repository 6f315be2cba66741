"""Prints the ratios that pytest-benchmark's own tables leave to the reader."""

import pytest

_STEP_SECONDS = {}
_PRODUCT_SECONDS = {}


@pytest.fixture
def figures():
    """Seconds for "memcpy", and for one full-width step by (instruction set, threads)."""
    return _STEP_SECONDS


@pytest.fixture
def products():
    """Seconds by (shape, precision), and then by "join" or "BLAS"."""
    return _PRODUCT_SECONDS


def pytest_terminal_summary(terminalreporter):
    for (shape, precision), seconds in _PRODUCT_SECONDS.items():
        rates = (f"{name} {8 * 2 ** sum(shape) / s / 1e9:.0f}" for name, s in seconds.items())
        sides = " x ".join(str(2**bits) for bits in shape)
        terminalreporter.write_line(f"{sides}, {precision}: GFLOP/s of {', '.join(rates)}")
    steps = dict(_STEP_SECONDS)
    memcpy_s = steps.pop("memcpy", None)
    for (instruction_set, threads), step_s in steps.items():
        line = f"{instruction_set}, {threads} thread(s): {step_s * 1e3:.1f} ms a step"
        if memcpy_s:
            line += f", {step_s / memcpy_s:.2f} of a memcpy"
        if threads > 1 and (instruction_set, 1) in steps:
            line += f", {steps[instruction_set, 1] / step_s:.2f} times one thread"
        terminalreporter.write_line(line)
