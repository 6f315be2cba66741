"""An answer that is one number, as a command prints it and as a warning names it."""

from collections.abc import Mapping
from typing import Any

from feynbench.harness.imprecision import marked_number
from feynbench.schema.presentation import noise_text
from feynbench.schema.record import LOG2_LEAST_DOUBLE, Answer


def complex_text(value: complex, log2_abs: float | None, phase: float | None) -> str:
    """
    >>> complex_text(0.5 - 0j, -1, 0), complex_text(0j, -2000.0, 0.5)
    ('0.5+0.0j', '2^-2000.0 * exp(0.5j)')
    """
    if _underflows(log2_abs):
        return f"2^{log2_abs!r} * exp({phase!r}j)"
    return f"{value.real + 0.0}{value.imag + 0.0:+}j"


def complex_lines(task: object, answer: Answer) -> list[str]:
    value = complex(answer.re or 0.0, answer.im or 0.0)
    return [marked_number(answer, complex_text(value, answer.log2_abs, answer.phase))]


def real_lines(task: object, answer: Answer) -> list[str]:
    text = str(answer.re)
    if _underflows(answer.log2_abs):
        text = f"{'-' if answer.phase else ''}2^{answer.log2_abs!r}"
    return [marked_number(answer, text)]


def describe_complex(run: Mapping[str, Any]) -> str:
    return _describe(run, complex(run["re"], run["im"]))


def describe_real(run: Mapping[str, Any]) -> str:
    return _describe(run, run["re"])


def _describe(run: Mapping[str, Any], value: complex) -> str:
    if run.get("only_noise"):
        return noise_text(run)
    if _underflows(run["log2_abs"]):
        return f"2^{run['log2_abs']:.9g} * exp({run['phase']:.9g}j)"
    return f"{value:.9g}"


def _underflows(log2_abs: float | None) -> bool:
    return log2_abs is not None and log2_abs < LOG2_LEAST_DOUBLE
