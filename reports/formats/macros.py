r"""Every figure of the tables as `\feynbench{key}`, for running text."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from math import isnan
from typing import TYPE_CHECKING

from feynbench.reports.fields import FLAGS, WIDTH_HEADINGS
from feynbench.reports.formats.latex_text import escape
from feynbench.reports.names import unique
from feynbench.reports.presentations import table_presentation
from feynbench.reports.runs import (
    each_record_once,
    report_options,
    settings,
    split_by_table,
    sweep_of,
    verdict_counts,
)
from feynbench.reports.tables.best_peer import Standing
from feynbench.reports.tables.best_peer_table import entrant_name, result_text
from feynbench.reports.tables.notes import limit_texts
from feynbench.reports.tables.numbers import means, significant
from feynbench.reports.tables.ratio import Ratio
from feynbench.reports.tables.reach import reach_name, reaches
from feynbench.reports.tables.speedups import Speedup, speedups
from feynbench.reports.tables.summary import describe_rows, marked_cell, summaries_by_label
from feynbench.reports.tables.table import Cell, printable
from feynbench.reports.tables.values import value_cells
from feynbench.reports.wording import value_text

if TYPE_CHECKING:
    from pandas import DataFrame

_PREAMBLE = r"""% \input this file, then write \feynbench{KEY} with a key from the list below.
% The files of several sweeps can be input together. A key that is missing stops the compilation.
% \feynbenchpartial follows a figure that leaves out runs; \feynbenchatleast leads a lower bound.
% \feynbenchwrong follows a figure that includes a run whose answer failed the cross-check.
% \feynbenchimprecise and \feynbenchapproximate follow one that includes such an answer.
% \feynbenchunchecked follows a value that no other simulator confirms.
\providecommand{\feynbenchimprecise}{\textsuperscript{\ensuremath{\ddagger}}}
\providecommand{\feynbenchapproximate}{\textsuperscript{\ensuremath{\approx}}}
\providecommand{\feynbenchunchecked}{\textsuperscript{?}}
\providecommand{\feynbenchwrong}{\textsuperscript{\ensuremath{\dagger}}}
\providecommand{\feynbenchpartial}{\textsuperscript{*}}
\providecommand{\feynbenchatleast}{\ensuremath{{\ge}\,}}
\providecommand{\feynbenchset}[2]{\expandafter\def\csname feynbench:\detokenize{#1}\endcsname{#2}}
\providecommand{\feynbench}[1]{\ifcsname feynbench:\detokenize{#1}\endcsname
  \csname feynbench:\detokenize{#1}\endcsname\else
  \PackageError{feynbench}{No figure has the key \detokenize{#1}}{}\fi}
"""
_KEYS = {"total_s": "total", "contract_s": "contraction", "peak_mb": "memory"}
_PARTIAL = r"\feynbenchpartial{}"
_MARKS = {
    "*": _PARTIAL,
    "†": r"\feynbenchwrong{}",
    "‡": r"\feynbenchimprecise{}",
    "≈": r"\feynbenchapproximate{}",
    "?": r"\feynbenchunchecked{}",
}


def latex_macros(frame: DataFrame, captions: Mapping[str, str] | None = None) -> str:
    """`captions` are those of the plots, by the stems of their files."""
    sweep = sweep_key(frame)
    texts = [(f"caption/{stem}", escape(text)) for stem, text in (captions or {}).items()]
    pairs = [*_figures(frame), *texts]
    lines = (rf"\feynbenchset{{{sweep}/{key}}}{{{value}}}" for key, value in pairs)
    return "\n".join([_PREAMBLE, *lines, ""])


def sweep_key(frame: DataFrame) -> str:
    """The sweep's name as it stands in the keys of macros and in the labels of tables."""
    return _key(sweep_of(frame).get("name") or "results")


def _key(name: object) -> str:
    return re.sub(r"[^A-Za-z0-9=.,_+-]+", "-", str(name))


def _figures(frame: DataFrame) -> Iterator[tuple[str, str]]:
    yield from ((key, escape(text)) for key, text in limit_texts(sweep_of(frame)).items())
    yield "runs", str(len(each_record_once(frame)))
    yield from ((verdict, str(count)) for verdict, count in verdict_counts(frame).items())
    yield from _reach_figures(frame)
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
        for key, text in _best_peer_figures(speedup, row_keys):
            yield f"speedup/{name}/{key}", text
    for _, runs, rows in tables:
        keys = [row_keys[row] for row in rows.index]
        yield from _circuit_figures(rows, keys)
        yield from _simulator_figures(runs, rows, keys)
        for heading, field in table_presentation(runs).value_columns.items():
            for row, cell in value_cells(runs, field).items():
                text = escape(cell.text) if "±" in cell.text else rf"\ensuremath{{{cell.text}}}"
                yield f"{row_keys[row]}/{_key(heading.lower())}", text + _marks(cell)


def _marks(cell: Cell) -> str:
    return "".join(_MARKS[mark] for mark in cell.marks)


def _ratio(ratio: Ratio) -> str:
    return ratio.text.replace("≥", r"\feynbenchatleast{}") + _PARTIAL * ratio.partial


def _best_peer_figures(speedup: Speedup, row_keys: Mapping[int, str]) -> Iterator[tuple[str, str]]:
    if speedup.matches:
        counts = Counter(match.standing for match in speedup.matches.values())
        yield "rows", str(len(speedup.matches))
        yield from ((standing.value, str(counts[standing])) for standing in Standing)
    for row, match in speedup.matches.items():
        result = escape(result_text(match, speedup.measure))
        yield f"{row_keys[row]}/result", result + _PARTIAL * match.ratio.partial
        if match.best:
            yield f"{row_keys[row]}/peer", escape(printable(entrant_name(match.best)))


def _reach_figures(frame: DataFrame) -> Iterator[tuple[str, str]]:
    for entry, _, found in reaches(frame):
        has_series = len({each.series for each in found}) > 1
        keys = unique(f"{_key(each.series)}/" * has_series + _key(each.label) for each in found)
        for key, each in zip(keys, found, strict=True):
            if each.size is not None:
                size = escape(value_text(entry["x"], each.size))
                yield (
                    f"reach/{_key(reach_name(entry))}/{key}",
                    r"\feynbenchatleast{}" * (not each.stop) + size,
                )


def _circuit_figures(rows: DataFrame, keys: list[str]) -> Iterator[tuple[str, str]]:
    for field in ("circuits", "qubits", "gates", "batch_size", "zeros", *WIDTH_HEADINGS):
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
        marks = [_marks(marked_cell("", line)) for line in results.to_dict("records")]
        for field in fields:
            name = _KEYS.get(field, _key(field))
            for key, value, mark in zip(keys, results[field], marks, strict=True):
                if not isnan(value):
                    text = significant(value) if field in _KEYS or value % 1 else f"{value:.0f}"
                    yield f"{key}/{label}/{name}", text + mark
        for flag in FLAGS:
            for key, count in zip(keys, results[flag], strict=True):
                if count > 0:
                    yield f"{key}/{label}/{flag}", f"{count:.0f}"
