"""Runs as the points of a plot, and the words that name them."""

from collections.abc import Sequence

from pandas import DataFrame

from feynbench.reports.fields import FLAGS
from feynbench.reports.plots.canvas import NothingToDrawError
from feynbench.reports.presentations import presentation_of
from feynbench.reports.runs import CIRCUIT, numeric, sweep_of
from feynbench.reports.wording import family_name, phrases
from feynbench.schema.names import Status, Verdict


def circuit_points(runs: DataFrame, field: str) -> DataFrame:
    """One line per circuit and label, with the median `value` of `field` over the finished repeats.

    `low` and `high` are their extremes. `flag` is the letter of a failure, and `wrong` says that an
    answer is disputed.
    """
    finished = runs["status"] == Status.OK
    letters = {status: letter for status, (letter, _) in FLAGS.items()}
    values = runs[[*CIRCUIT, "label"]].assign(
        value=numeric(runs, [field])[field].where(finished),
        flag=runs["status"].map(letters),
        wrong=finished & (runs["verdict"] == Verdict.DISAGREE),
    )
    points = values.groupby([*CIRCUIT, "label"], sort=False).agg(
        value=("value", "median"),
        low=("value", "min"),
        high=("value", "max"),
        flag=("flag", "first"),
        wrong=("wrong", "any"),
    )
    if points["value"].isna().all() and not (
        limit_of(runs, field) and points["flag"].notna().any()
    ):
        raise NothingToDrawError(f"no finished run has a number for {field!r}")
    return points.reset_index()


def limit_of(runs: DataFrame, field: str) -> float | None:
    limits = sweep_of(runs).get("limits") or {}
    if field == "peak_mb":
        return limits.get("memory_bytes", 0) / 1e6 or None
    return limits.get("time_s") if field in ("total_s", "plan_s", "contract_s") else None


def flag_at_limit(field: str) -> str:
    """The letter of the runs that reached the limit on `field`. No other failure belongs on it."""
    return "M" if field == "peak_mb" else "T"


def row_titles(runs: DataFrame, without: Sequence[str] = ()) -> dict[int, str]:
    """For each row, what tells it from the others apart from the parameters in `without`."""
    by_row = _row_phrases(runs, without)
    shared = set.intersection(*map(set, by_row.values()))
    return {row: ", ".join(w for w in each if w not in shared) for row, each in by_row.items()}


def subject(runs: DataFrame) -> str:
    """What all rows have in common, such as "GRCS, 7×7"."""
    first, *others = _row_phrases(runs, ()).values()
    shared = [word for word in first if all(word in each for each in others)]
    return ", ".join(shared) if runs["family"].nunique() == 1 else ""


def _row_phrases(runs: DataFrame, without: Sequence[str]) -> dict[int, list[str]]:
    rows = runs.drop_duplicates("row").sort_values("row")[["row", "family", "task", "parameters"]]
    return {
        row: [
            family_name(family),
            *phrases({name: value for name, value in parameters.items() if name not in without}),
            *filter(None, [presentation_of(runs, task).title]),
        ]
        for row, family, task, parameters in rows.itertuples(index=False)
    }
