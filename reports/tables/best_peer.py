"""One simulator against the best of its peers in each row, whichever peer that is."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from math import inf, isnan, nan
from statistics import fmean, median
from typing import TYPE_CHECKING, Any

from feynbench.reports.fields import FLAGS, NOT_RUN
from feynbench.reports.runs import due_labels, in_single_precision, is_approximate, is_true, numeric
from feynbench.reports.tables.ratio import Ratio
from feynbench.schema.names import Status, Verdict

if TYPE_CHECKING:
    from pandas import DataFrame

_STOPPED = (Status.TIMEOUT, Status.OUT_OF_MEMORY)
_UNHEARD = (NOT_RUN, Status.ERROR)
"""A peer that is missing, or that crashed, has not been beaten."""


class Standing(StrEnum):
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
    is_imprecise: bool = False
    is_approximate: bool = False

    def has_any(self, faults: Sequence[str]) -> bool:
        return any(fault in self.faults for fault in faults)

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
    subject: Entrant
    """The simulator in question: `of`, in the entry."""
    peers: tuple[Entrant, ...]
    best: Entrant | None
    """Of the peers that answered, and never wrongly, the one against which `subject` does worst."""
    ratio: Ratio
    standing: Standing = Standing.UNDECIDED
    ceiling: float = nan
    """In place of the ratio, the lead over the peers that ran, if another is missing or crashed."""


def matches(
    runs: DataFrame, label: str, peers: Sequence[str], subject_field: str, peer_field: str
) -> dict[int, Match]:
    """By `row`, for each row that `label` was given, even if no peer ran there."""
    numbers = numeric(runs, [subject_field, peer_field, "time_limit_s"])
    lines = runs[["row", "instance", "label", "status", "verdict"]].assign(
        value=numbers[subject_field].where(runs["label"] == label, numbers[peer_field]),
        time_limit_s=numbers["time_limit_s"],
        is_single=in_single_precision(runs),
        is_imprecise=is_true(runs, "imprecise"),
        is_approximate=is_approximate(runs),
    )
    due = due_labels(runs)
    found = {}
    for _, part in lines.groupby("row"):
        records = part.to_dict("records")
        row, circuits = records[0]["row"], part["instance"].nunique()
        if label in due[row]:
            subject, *others = (
                _entrant(each, [r for r in records if r["label"] == each], peer_field, circuits)
                for each in (label, *peers)
                if each in due[row]
            )
            found[row] = _match(subject, others, circuits, peer_field)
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
        any(run["is_single"] for run in runs),
        any(run["is_imprecise"] for run in runs),
        any(run["is_approximate"] for run in runs),
    )


def _match(subject: Entrant, peers: list[Entrant], circuits: int, field: str) -> Match:
    """Every doubt goes against `subject`."""
    sound = [peer for peer in peers if peer.finished and not peer.is_wrong]
    sound.sort(key=lambda peer: (-len(peer.finished), peer.mean))
    only_theirs = {each for peer in sound for each in peer.finished} - set(subject.finished)
    match = Match(circuits, subject, tuple(peers), sound[0] if sound else None, Ratio())
    if subject.is_wrong or (only_theirs and subject.faults != (NOT_RUN,)):
        return replace(match, standing=Standing.LOSS)
    if sound:
        best = min(sound, key=lambda peer: _worst_first(_ratio(subject, peer, circuits)))
        match = replace(match, best=best, ratio=_ratio(subject, best, circuits))
        if _is_loss(match.ratio):
            return replace(match, standing=Standing.LOSS)
        is_ahead = match.ratio.value >= 1
    else:
        match = replace(match, ratio=_least_bound(subject, peers, circuits, field))
        is_ahead = bool(subject.finished) and any(peer.has_any(_STOPPED) for peer in peers)
    if not is_ahead:
        return match
    if any(peer.has_any(_UNHEARD) for peer in peers):
        ceiling = nan if match.ratio.is_lower_bound else match.ratio.value
        return replace(match, ratio=Ratio(), ceiling=ceiling)
    return replace(match, standing=Standing.WIN)


def _is_loss(ratio: Ratio) -> bool:
    return ratio.value < 1 and not ratio.is_lower_bound


def _worst_first(ratio: Ratio) -> tuple[bool, float]:
    return not _is_loss(ratio), inf if isnan(ratio.value) else ratio.value


def _least_bound(subject: Entrant, peers: list[Entrant], circuits: int, field: str) -> Ratio:
    """What the peers that the limit on `field` stopped would have needed at least."""
    limit = Status.OUT_OF_MEMORY if field == "peak_mb" else Status.TIMEOUT
    bounds = [_ratio(subject, peer, circuits) for peer in peers if peer.faults == (limit,)]
    least = min(bounds, key=_worst_first, default=Ratio())
    return least if least.value >= 1 else Ratio()  # A peer that gave up at once bounds nothing.


def _ratio(subject: Entrant, peer: Entrant, circuits: int) -> Ratio:
    theirs = {**peer.stopped, **peer.finished}
    shared = [instance for instance in subject.finished if instance in theirs]
    ours = sum(subject.finished[instance] for instance in shared)
    if not ours:
        return Ratio()
    is_bound = any(instance in peer.stopped for instance in shared)
    partial = len(shared) < circuits or bool(subject.faults)
    return Ratio(sum(theirs[each] for each in shared) / ours, is_bound, partial)
