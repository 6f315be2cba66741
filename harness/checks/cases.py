"""The cross-check of one case, from its records."""

from collections.abc import Sequence

from feynbench.harness.checks.amplitudes import Answer, cross_check
from feynbench.harness.checks.samples import Summary, cross_check_samples
from feynbench.harness.recording.store import Record
from feynbench.harness.workers.job import Status

_DIGITS = 9
"""Far finer than the tolerance. Repeats that differ only by rounding are then compared once."""


def check_runs(runs: Sequence[Record], case: Record) -> tuple[list[str], bool]:
    """A verdict for each run, and whether the case's true answer is zero."""
    answered = [run for run in runs if run["status"] == Status.OK]
    if case["task"] == "sample":
        summaries = [
            Summary(run["label"], (run["distinct_shots"], *run["odd_parities"]), run["error_bound"])
            for run in answered
        ]
        verdicts, zero = cross_check_samples(summaries, case["qubits"], case["shots"]), False
    else:
        verdicts, zero = cross_check([_answer(run) for run in answered], case["log2_typical"])
    remaining = iter(verdicts)
    return [next(remaining) if run["status"] == Status.OK else "unchecked" for run in runs], zero


def _answer(run: Record) -> Answer:
    size = None if run["log2_abs"] is None else round(run["log2_abs"], _DIGITS)
    exact = run.get("exact") is True and not run["error_bound"]
    return Answer(run["label"], size, round(run["phase"], _DIGITS), run["error_bound"], exact)
