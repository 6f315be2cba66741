"""The files of a report."""

from __future__ import annotations

import re
from pathlib import Path
from typing import TYPE_CHECKING

from feynbench.reports.latex import latex_document, latex_table
from feynbench.reports.layout import build_tables
from feynbench.reports.markdown import markdown_report
from feynbench.reports.spreadsheet import family_csv

if TYPE_CHECKING:
    from pandas import DataFrame

_ALL_TABLES = "tables"


def write_report(frame: DataFrame, folder: str | Path) -> list[Path]:
    """Write `tables.md`, `tables.tex`, and each family's `.csv` and `.tex`. Return their paths."""
    tables = build_tables(frame)
    files: dict[str, str] = {}
    stems: list[str] = []
    for table in tables:
        stems.append(stem := _file_stem(table.family, taken=[_ALL_TABLES, *stems]))
        files[f"{stem}.csv"] = family_csv(frame[frame["family"] == table.family])
        files[f"{stem}.tex"] = latex_table(table, label=stem)
    name = frame.attrs.get("sweep", {}).get("name") or "Results"
    files[f"{_ALL_TABLES}.md"] = markdown_report(name, tables)
    files[f"{_ALL_TABLES}.tex"] = latex_document(f"{stem}.tex" for stem in stems)
    Path(folder).mkdir(parents=True, exist_ok=True)
    for file_name, text in files.items():
        Path(folder, file_name).write_text(text, encoding="utf-8")
    return [Path(folder, file_name) for file_name in files]


def _file_stem(family: str, taken: list[str]) -> str:
    """A name that is safe as a file's and as a LaTeX label, whatever the family is called."""
    stem = re.sub(r"[^a-z0-9]+", "_", family.lower()).strip("_") or "family"
    while stem in taken:
        stem += "_"
    return stem
