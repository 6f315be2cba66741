r"""Every figure of the tables as `\feynbench{key}`, for running text."""

from __future__ import annotations

import re
from collections.abc import Iterator
from math import isnan
from typing import TYPE_CHECKING

from feynbench.reports.fields import FLAGS, WIDTH_HEADINGS
from feynbench.reports.formats.latex_text import escape
from feynbench.reports.names import unique
from feynbench.reports.runs import report_options, settings, split_by_table, sweep_of
from feynbench.reports.tables.notes import limit_texts
from feynbench.reports.tables.numbers import means, significant
from feynbench.reports.tables.speedups import Ratio, speedups
from feynbench.reports.tables.summary import describe_rows, summaries_by_label

if TYPE_CHECKING:
    from pandas import DataFrame

_PREAMBLE = r"""% \input this file, then write \feynbench{KEY} with a key from the list below.
% The files of several sweeps can be input together. A key that is missing stops the compilation.
% \feynbenchpartial follows a figure that leaves out runs; \feynbenchatleast leads a lower bound.
\providecommand{\feynbenchpartial}{\textsuperscript{*}}
\providecommand{\feynbenchatleast}{\ensuremath{{\ge}\,}}
\providecommand{\feynbenchset}[2]{\expandafter\def\csname feynbench:\detokenize{#1}\endcsname{#2}}
\providecommand{\feynbench}[1]{\ifcsname feynbench:\detokenize{#1}\endcsname
  \csname feynbench:\detokenize{#1}\endcsname\else
  \PackageError{feynbench}{No figure has the key \detokenize{#1}}{}\fi}
"""
_KEYS = {"total_s": "total", "contract_s": "contraction", "peak_mb": "memory"}
_PARTIAL = r"\feynbenchpartial{}"


def latex_macros(frame: DataFrame) -> str:
    sweep = _key(sweep_of(frame).get("name") or "results")
    lines = (rf"\feynbenchset{{{sweep}/{key}}}{{{value}}}" for key, value in _figures(frame))
    return "\n".join([_PREAMBLE, *lines, ""])


def _key(name: object) -> str:
    return re.sub(r"[^A-Za-z0-9=.,_+-]+", "-", str(name))


def _figures(frame: DataFrame) -> Iterator[tuple[str, str]]:
    yield from ((key, escape(text)) for key, text in limit_texts(sweep_of(frame)).items())
    yield "runs", str(len(frame))
    tables = [
        (_key(name), runs, describe_rows(runs)) for name, runs in split_by_table(frame).items()
    ]
    row_keys: dict[int, str] = {}
    for name, _, rows in tables:
        keys = unique(f"{name}/{_key(','.join(settings(each)))}" for each in rows["parameters"])
        row_keys.update(zip(rows.index, keys, strict=True))
    found = speedups(frame)
    for name, speedup in zip(unique(_key(each.name) for each in found), found, strict=True):
        by_row = {row_keys[row]: ratio for row, ratio in speedup.ratios.items()}
        for key, ratio in (speedup.overall() | by_row).items():
            if not isnan(ratio.value):
                yield f"speedup/{name}/{key}", _ratio(ratio)
    for _, runs, rows in tables:
        keys = [row_keys[row] for row in rows.index]
        yield from _circuit_figures(rows, keys)
        yield from _simulator_figures(runs, rows, keys)


def _ratio(ratio: Ratio) -> str:
    return ratio.text.replace("≥", r"\feynbenchatleast{}") + _PARTIAL * ratio.partial


def _circuit_figures(rows: DataFrame, keys: list[str]) -> Iterator[tuple[str, str]]:
    for field in ("circuits", "qubits", "gates", "zeros", *WIDTH_HEADINGS):
        known = rows.get(f"{field}_circuits", rows["circuits"])
        for key, value, partial in zip(keys, rows[field], known < rows["circuits"], strict=True):
            if not isnan(value):
                yield f"{key}/{field}", means([value])[0] + _PARTIAL * partial


def _simulator_figures(
    runs: DataFrame, rows: DataFrame, keys: list[str]
) -> Iterator[tuple[str, str]]:
    summaries = summaries_by_label(runs, rows)
    fields = dict.fromkeys([*_KEYS, *report_options(runs).get("columns", [])])
    for label, results in zip(unique(map(_key, summaries)), summaries.values(), strict=True):
        for field in fields:
            name = _KEYS.get(field, _key(field))
            for key, value, partial in zip(keys, results[field], results["partial"], strict=True):
                if not isnan(value):
                    text = significant(value) if field in _KEYS or value % 1 else f"{value:.0f}"
                    yield f"{key}/{label}/{name}", text + _PARTIAL * partial
        for flag in FLAGS:
            for key, count in zip(keys, results[flag], strict=True):
                if count > 0:
                    yield f"{key}/{label}/{flag}", f"{count:.0f}"
