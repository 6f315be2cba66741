"""The cross-check of one case, by the comparison that its task states."""

from collections.abc import Iterator, Sequence
from typing import Any

from feynbench.harness.checks.accuracy import Line, is_approximate
from feynbench.harness.checks.comparison import CheckedCase, Comparison
from feynbench.harness.side_jobs.job import SideJob
from feynbench.harness.tasks.registry import find_task
from feynbench.schema.names import Status, Verdict


def check_case(runs: Sequence[Line], case: Line, side: Sequence[Line] = ()) -> list[dict[str, Any]]:
    """For each run the columns `verdict`, `zero`, `approximate`, `imprecise` and `only_noise`.

    The comparison may add others, such as `refereed`. `side` holds the checks made off the clock.
    """
    found, zero = _comparison(case).judge(runs, case, side)
    remaining, columns = iter(found), []
    for run in runs:
        is_answer = run["status"] == Status.OK
        its_own = {"verdict": Verdict.UNCHECKED.value, "zero": zero, "only_noise": False}
        its_own |= next(remaining) if is_answer else {}
        its_own["approximate"] = is_answer and is_approximate(run)
        its_own["imprecise"] = its_own["only_noise"] or bool(run.get("imprecise"))
        columns.append(its_own)
    return columns


def answers_differ(first: Line, second: Line, case: Line) -> bool:
    """Whether two answers of one simulator conflict. An approximate one should repeat too."""
    runs = [{**run, "approximate": False, "parameters": {}} for run in (first, second)]
    return _comparison(case).has_conflict(runs, case)


def side_jobs(case: CheckedCase, runs: Sequence[Line], side: Sequence[Line]) -> Iterator[SideJob]:
    """The jobs that can improve the verdicts on `runs`, given those done so far, in `side`."""
    return _comparison(case.fields).side_jobs(case, runs, side)


def _comparison(case: Line) -> Comparison:
    return find_task(case["task"]).comparison()
