"""How many times faster one simulator is than others, as the `speedups` of `report:` ask."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import exp, log
from statistics import fmean
from typing import TYPE_CHECKING, Any

from feynbench.reports.runs import (
    CIRCUIT,
    due_labels,
    is_undisputed,
    numeric,
    report_options,
    select,
    with_tasks,
)
from feynbench.reports.tables.best_peer import Match, Standing, matches
from feynbench.reports.tables.ratio import Ratio
from feynbench.schema.names import Status

if TYPE_CHECKING:
    from pandas import DataFrame, Series

# For each measure: the field of the simulator in question, and that of its rivals.
_FIELDS = {
    "total": ("total_s", "total_s"),
    "contraction": ("total_s", "contract_s"),
    "memory": ("peak_mb", "peak_mb"),
}


@dataclass(frozen=True)
class Speedup:
    """One entry of `speedups`, worked out."""

    name: str
    of: str
    against: tuple[str, ...]
    measure: str
    ratios: Mapping[int, Ratio]
    """By `row`, for each row that both sides were given."""
    losses: frozenset[int]
    """The rows with a circuit that a rival answered and the simulator in question did not."""
    matches: Mapping[int, Match] = field(default_factory=dict)
    """By `row`, if the entry has `best: row`."""

    def overall(self) -> dict[str, Ratio]:
        """The `min`, `max` and `geomean` over the rows; partial if any row is or has no figure."""
        known = [ratio for ratio in self.ratios.values() if ratio.value > 0]
        if not known:
            return dict.fromkeys(("min", "max", "geomean"), Ratio())
        partial = len(known) < len(self.ratios) or any(ratio.partial for ratio in known)
        least = min(known, key=lambda ratio: ratio.value)
        any_bound = any(ratio.is_lower_bound for ratio in known)
        return {
            "min": Ratio(least.value, least.is_lower_bound, partial),
            "max": Ratio(max(ratio.value for ratio in known), any_bound, partial),
            "geomean": Ratio(exp(fmean(log(ratio.value) for ratio in known)), any_bound, partial),
        }


def speedups(frame: DataFrame) -> list[Speedup]:
    """Per row, the rivals' mean over the mean of the simulator in question, on the same circuits.

    On each circuit the best rival that finished counts. If none did, the least that one had used
    when a limit stopped it counts, and the ratio is a lower bound. That says nothing about a
    contraction, which may not have begun, so such a circuit adds no contraction time.
    A ratio is partial if a rival has not run on every circuit of the row.
    With `best: row`, one rival stands for the whole row instead.
    """
    entries = report_options(frame).get("speedups", []) if len(frame) else []
    return [_speedup(select(with_tasks(frame), entry), entry) for entry in entries]


def _speedup(runs: DataFrame, entry: Mapping[str, Any]) -> Speedup:
    import pandas

    label, rivals, measure = entry["of"], tuple(entry["against"]), entry.get("measure", "total")
    subject_field, rival_field = _FIELDS[measure]
    suffix = "" if measure == "total" else f" {measure}"
    name = entry.get("name", f"{label} vs {' or '.join(rivals)}{suffix}")
    if entry.get("best") == "row":
        found = matches(
            runs, label, [each for each in rivals if each != label], subject_field, rival_field
        )
        by_row = {row: match.ratio for row, match in found.items()}
        failed = [
            row
            for row, match in found.items()
            if match.standing is Standing.LOSS and match.subject.faults
        ]
        return Speedup(name, label, rivals, measure, by_row, frozenset(failed), found)
    subject_runs, rival_runs = runs[runs["label"] == label], runs[runs["label"].isin(rivals)]
    sides = {
        "subject": _best_finished(subject_runs, subject_field),
        "rival": _best_finished(rival_runs, rival_field),
        "bound": _least_used(rival_runs, rival_field),
    }
    given = {row: [each for each in due if each in rivals] for row, due in due_labels(runs).items()}
    shared = runs[runs["row"].isin([row for row in set(subject_runs["row"]) if given[row]])]
    index = pandas.MultiIndex.from_frame(shared[CIRCUIT].drop_duplicates())
    circuits = pandas.DataFrame({name: side.reindex(index) for name, side in sides.items()})
    circuits["is_bound"] = circuits["rival"].isna()
    tried = index.isin(pandas.MultiIndex.from_frame(subject_runs[CIRCUIT]))
    lost = circuits[tried & circuits["subject"].isna() & ~circuits["is_bound"]]
    circuits["rival"] = circuits["rival"].fillna(circuits["bound"])
    paired = circuits.dropna(subset=["subject", "rival"]).groupby("row")
    sums, due = paired.sum(), circuits.groupby("row").size()
    sums["partial"] = paired.size() < due.reindex(sums.index)
    heard = rival_runs.drop_duplicates([*CIRCUIT, "label"])["row"].value_counts()
    failed_rows = set(subject_runs["row"][~is_undisputed(subject_runs)])
    ratios = dict.fromkeys(due.index, Ratio())
    for line in sums.query("subject > 0 and rival > 0").reset_index().to_dict("records"):
        row = line["row"]
        lacks_runs = row in failed_rows or heard[row] < due[row] * len(given[row])
        partial = bool(line["partial"] or lacks_runs)
        ratios[row] = Ratio(line["rival"] / line["subject"], line["is_bound"] > 0, partial)
    losses = frozenset(lost.index.get_level_values("row"))
    return Speedup(name, label, rivals, measure, ratios, losses)


def _best_finished(runs: DataFrame, field: str) -> Series[float]:
    """A disputed answer earns no speed-up."""
    runs = runs[is_undisputed(runs)]
    values = numeric(runs, [field]).join(runs[[*CIRCUIT, "label"]])
    return values.groupby([*CIRCUIT, "label"])[field].median().groupby(CIRCUIT).min()


def _least_used(runs: DataFrame, field: str) -> Series[float]:
    runs = runs[runs["status"].isin([Status.TIMEOUT, Status.OUT_OF_MEMORY])]
    used = numeric(runs, [field, "time_limit_s"])
    if field == "total_s":
        used[field] = used.min(axis=1).where(runs["status"] == Status.TIMEOUT, used[field])
    elif field == "contract_s":
        used[field] = 0.0
    return used.join(runs[CIRCUIT]).groupby(CIRCUIT)[field].min()
