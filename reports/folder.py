"""The files of a report."""

from __future__ import annotations

import logging
from pathlib import Path
from typing import TYPE_CHECKING

from feynbench.reports.atomic import replace_files
from feynbench.reports.formats.latex import latex_document, latex_table
from feynbench.reports.formats.macros import latex_macros, sweep_key
from feynbench.reports.formats.markdown import markdown_report, markdown_table
from feynbench.reports.formats.page import html_page
from feynbench.reports.formats.spreadsheet import family_csv
from feynbench.reports.left_out import left_out_requests
from feynbench.reports.names import file_stems
from feynbench.reports.options import FORMATS
from feynbench.reports.runs import report_options, split_by_table, sweep_of
from feynbench.reports.tables.layout import build_tables

if TYPE_CHECKING:
    from pandas import DataFrame

_log = logging.getLogger(__name__)

_FILE_LIST = ".files"


def write_report(frame: DataFrame, folder: str | Path) -> list[Path]:
    """Write the tables, macros, plots and HTML page of `frame`, and return their paths.

    Files that an earlier report wrote and this one does not are removed, so that no stale figure
    finds its way into a paper. Any other file in `folder` is left alone. If a file cannot be
    written, the `OSError` names it, and no file is left cut short.
    """
    folder = Path(folder)
    for fault in left_out_requests(frame):
        _log.warning("%s", fault)
    files = _report_files(frame)
    listing = folder / _FILE_LIST
    stale = set(listing.read_text("utf-8").split() if listing.exists() else ()) - set(files)
    names = "".join(f"{name}\n" for name in files).encode()
    replace_files({folder / name: content for name, content in files.items()} | {listing: names})
    for path in [*folder.glob("*"), *folder.glob("plots/*")]:
        if path.relative_to(folder).as_posix() in stale:
            path.unlink()
    return [folder / name for name in files]


def _report_files(frame: DataFrame) -> dict[str, bytes]:
    from feynbench.reports.plots import draw_plots

    name = sweep_of(frame).get("name") or "Results"
    tables, plots = build_tables(frame), list(draw_plots(frame))
    stems = file_stems((table.name for table in tables), taken=("tables", "macros"))
    texts = {
        "index.html": html_page(name, frame, tables, plots),
        "tables.md": markdown_report(name, tables),
        "tables.tex": latex_document(f"{stem}.tex" for stem in stems),
        "macros.tex": latex_macros(frame, {plot.stem: plot.caption for plot in plots}),
    }
    options = report_options(frame)
    for stem, table in zip(stems, tables, strict=True):
        texts[f"{stem}.tex"] = latex_table(
            table, stem, sweep_key(frame), options.get("table_width")
        )
        if table.stands_alone:
            texts[f"{stem}.md"] = markdown_table(table)
    # The families' tables come first, and the speed-ups are columns of their sheets.
    for stem, runs in zip(stems, split_by_table(frame).values(), strict=False):
        texts[f"{stem}.csv"] = family_csv(runs)
    formats = options.get("formats", FORMATS)
    images = {f"plots/{plot.stem}.{each}": plot.files[each] for plot in plots for each in formats}
    return {name: text.encode() for name, text in texts.items()} | images
