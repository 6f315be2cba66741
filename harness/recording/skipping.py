"""Leaving out a simulator's larger rows once it has failed a smaller one."""

import re
from collections import defaultdict
from typing import Any

from feynbench.harness.planning.cases import Case
from feynbench.harness.planning.plan import SweepPlan
from feynbench.harness.planning.rows import settings_text
from feynbench.harness.recording.records import PlannedJob
from feynbench.schema.names import Status

_GRID = re.compile(r"\d+(x\d+)+")
_ANGLES = ("angle", "beta", "gamma", "phi", "theta")
"""A larger angle, like a larger parameter of a file, makes no larger circuit."""


class Skipper:
    """A simulator has failed a row when every one of its runs there hit a limit."""

    def __init__(self, plan: SweepPlan) -> None:
        self._unfailed: dict[tuple[int, str], set[str]] = defaultdict(set)
        self._jobs: dict[str, list[PlannedJob]] = defaultdict(list)
        self._failed: dict[tuple[int, str], list[Case]] = defaultdict(list)
        self._experiments = plan.config.experiments
        self._refusals = {r.id: c.refusal for c in plan.cases if c.refusal for r in c.runs}
        for case in plan.cases if plan.config.skip_after_failure else ():
            for run in case.runs:
                self._unfailed[case.fields["row"], run.contender.label].add(run.id)
                self._jobs[run.id].append(PlannedJob(case, run))

    def note(self, run_id: str, status: str) -> None:
        """Learn how a run ended."""
        if status not in (Status.TIMEOUT, Status.OUT_OF_MEMORY):
            return
        for planned in self._jobs.get(run_id, ()):
            label, fields = planned.name, planned.case.fields
            unfailed = self._unfailed[fields["row"], label]
            if unfailed == {run_id}:
                self._failed[fields["experiment"], label].append(planned.case)
            unfailed.discard(run_id)

    def reason(self, run_id: str) -> str | None:
        """Why to skip the run, or None. One that several rows share must be hopeless in each."""
        if run_id in self._refusals:
            return self._refusals[run_id]
        reason = None
        for planned in self._jobs.get(run_id, ()):
            case, index = planned.case, planned.case.fields["experiment"]
            is_file = bool(self._experiments[index].files)
            failed = self._failed[index, planned.name]
            smaller = next((other for other in failed if _is_larger(case, other, is_file)), None)
            if smaller is None:
                return None
            row = settings_text(smaller.fields["parameters"])
            reason = f"not run, because every run of the smaller row {row} hit a limit"
        return reason


def _is_larger(case: Case, other: Case, is_file: bool) -> bool:
    """No number is smaller, one is larger, and the other parameters are equal."""
    (sizes, rest), (other_sizes, other_rest) = (_split(c.fields, is_file) for c in (case, other))
    if rest != other_rest or sizes == other_sizes or len(sizes) != len(other_sizes):
        return False
    return all(size >= other_size for size, other_size in zip(sizes, other_sizes, strict=True))


def _split(fields: dict[str, Any], is_file: bool) -> tuple[list[float], dict[str, Any]]:
    sizes: list[float] = []
    rest = {"task": fields["task"]}
    for key, value in fields["parameters"].items():
        if key == "file" and is_file:
            sizes += fields["qubits"], fields["gates"]
        elif is_file or key in _ANGLES:
            rest[key] = value
        elif isinstance(value, int | float) and not isinstance(value, bool):
            sizes.append(value)
        elif isinstance(value, str) and _GRID.fullmatch(value):
            sizes += sorted(map(int, value.split("x")))
        else:
            rest[key] = value
    return sizes, rest
