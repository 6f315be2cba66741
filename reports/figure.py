"""One plot as a matplotlib Figure. matplotlib is loaded by the call, not by the import."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


def draw_figure(frame: DataFrame, kind: str = "scaling", **keys: Any) -> Figure:
    """A plot of the runs in `frame`, to restyle or to save with its `savefig`.

    `kind` and `keys` are those of an entry under `plots` in the `report:` section. A wrong key
    raises `ReportOptionError`, and a plot without data `InputError`. Both are `ValueError`s.
    """
    from pandas import DataFrame

    from feynbench.reports.plots import one_figure

    if not isinstance(frame, DataFrame):
        given = type(frame).__name__
        raise TypeError(f"draw_figure takes the DataFrame that load_results gives, not a {given}")
    return one_figure(frame, {"kind": kind, **keys})
