"""One simulator against the best of its peers in each row, whichever peer that is."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from math import inf, isnan, nan
from statistics import fmean, median
from typing import TYPE_CHECKING, Any

from feynbench.reports.fields import FLAGS, NOT_RUN
from feynbench.reports.runs import due_labels, in_single_precision, numeric
from feynbench.reports.tables.ratio import Ratio
from feynbench.schema.names import Status, Verdict

if TYPE_CHECKING:
    from pandas import DataFrame

_STOPPED = (Status.TIMEOUT, Status.OUT_OF_MEMORY)


class Outcome(StrEnum):
    """How a row ended for the simulator in question. The values are keys of macros."""

    WIN = "wins"
    LOSS = "losses"
    UNDECIDED = "undecided"


@dataclass(frozen=True)
class Entrant:
    """What one simulator did in one row. The mappings are by `instance`."""

    label: str
    finished: Mapping[int, float]
    """The median figure on each circuit that it answered."""
    stopped: Mapping[int, float]
    """The least that it had used where a limit stopped it, and it never finished."""
    faults: tuple[str, ...]
    """Keys of `FLAGS`."""
    is_single: bool

    @property
    def is_wrong(self) -> bool:
        return Verdict.DISAGREE in self.faults

    @property
    def mean(self) -> float:
        return fmean(self.finished.values()) if self.finished else nan


@dataclass(frozen=True)
class Match:
    """One row."""

    circuits: int
    own: Entrant
    peers: tuple[Entrant, ...]
    best: Entrant | None
    """None if no peer answered a circuit without also giving a wrong answer."""
    ratio: Ratio
    outcome: Outcome


def matches(
    runs: DataFrame, label: str, peers: Sequence[str], own_field: str, peer_field: str
) -> dict[int, Match]:
    """By `row`, for each row that `label` was given, even if no peer ran there."""
    numbers = numeric(runs, [own_field, peer_field, "time_limit_s"])
    lines = runs[["row", "instance", "label", "status", "verdict"]].assign(
        value=numbers[own_field].where(runs["label"] == label, numbers[peer_field]),
        time_limit_s=numbers["time_limit_s"],
        single=in_single_precision(runs),
    )
    due = due_labels(runs)
    found = {}
    for _, part in lines.groupby("row"):
        records = part.to_dict("records")
        row, circuits = records[0]["row"], part["instance"].nunique()
        if label in due[row]:
            own, *others = (
                _entrant(each, [r for r in records if r["label"] == each], peer_field, circuits)
                for each in (label, *peers)
                if each in due[row]
            )
            found[row] = _match(own, others, circuits, peer_field)
    return found


def _entrant(label: str, runs: list[dict[Any, Any]], field: str, circuits: int) -> Entrant:
    finished: dict[int, list[float]] = {}
    stopped: dict[int, float] = {}
    faults = {run["status"] if run["status"] != Status.OK else run["verdict"] for run in runs}
    if len({run["instance"] for run in runs}) < circuits:
        faults.add(NOT_RUN)
    for run in runs:
        instance, value = run["instance"], run["value"]
        if run["status"] == Status.OK and not isnan(value):
            finished.setdefault(instance, []).append(value)
        elif run["status"] in _STOPPED and field != "contract_s" and not isnan(value):
            # A run that was stopped says nothing of its contraction, which may not have begun.
            limit = run["time_limit_s"] if field == "total_s" else nan
            stopped[instance] = min(stopped.get(instance, inf), value, limit)
    return Entrant(
        label,
        {instance: median(values) for instance, values in finished.items()},
        {instance: used for instance, used in stopped.items() if instance not in finished},
        tuple(flag for flag in FLAGS if flag in faults),
        any(run["single"] for run in runs),
    )


def _match(own: Entrant, peers: list[Entrant], circuits: int, field: str) -> Match:
    """The best peer answered the most circuits, and of those that did it has the least mean."""
    sound = [peer for peer in peers if peer.finished and not peer.is_wrong]
    best = min(sound, key=lambda peer: (-len(peer.finished), peer.mean), default=None)
    only_theirs = {each for peer in sound for each in peer.finished} - set(own.finished)
    if own.is_wrong or (only_theirs and own.faults != (NOT_RUN,)):
        ratio, outcome = Ratio(), Outcome.LOSS
    elif best:
        ratio = _ratio(own, best, circuits)
        is_open = isnan(ratio.value) or (ratio.is_lower_bound and ratio.value < 1)
        outcome = (
            Outcome.UNDECIDED if is_open else Outcome.WIN if ratio.value >= 1 else Outcome.LOSS
        )
    else:
        # A peer that is missing, or that crashed, has not been beaten.
        stopped = [peer for peer in peers if {*peer.faults} & {*_STOPPED, Status.SKIPPED}]
        is_won = own.finished and stopped and not any(NOT_RUN in peer.faults for peer in peers)
        outcome = Outcome.WIN if is_won else Outcome.UNDECIDED
        limit = (Status.OUT_OF_MEMORY,) if field == "peak_mb" else (Status.TIMEOUT,)
        bounds = [_ratio(own, peer, circuits) for peer in stopped if peer.faults == limit]
        known = [bound for bound in bounds if is_won and not isnan(bound.value)]
        ratio = min(known, key=lambda bound: bound.value, default=Ratio())
        ratio = (
            ratio if ratio.value >= 1 else Ratio()
        )  # A peer that gave up at once bounds nothing.
    return Match(circuits, own, tuple(peers), best, ratio, outcome)


def _ratio(own: Entrant, peer: Entrant, circuits: int) -> Ratio:
    theirs = {**peer.stopped, **peer.finished}
    shared = [instance for instance in own.finished if instance in theirs]
    ours = sum(own.finished[instance] for instance in shared)
    if not ours:
        return Ratio()
    is_bound = any(instance in peer.stopped for instance in shared)
    return Ratio(sum(theirs[each] for each in shared) / ours, is_bound, len(shared) < circuits)
