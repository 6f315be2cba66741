"""Tables and plots from a DataFrame with one line per run. The import does not load pandas."""

from feynbench.reports.figure import draw_figure
from feynbench.reports.folder import write_report
from feynbench.reports.formats.comparison_table import print_comparison
from feynbench.reports.formats.terminal import print_tables
from feynbench.reports.options import ReportOptionError, check_report_options
from feynbench.reports.tables.layout import build_tables
from feynbench.reports.tables.summary import summarise

__all__ = [
    "ReportOptionError",
    "build_tables",
    "check_report_options",
    "draw_figure",
    "print_comparison",
    "print_tables",
    "summarise",
    "write_report",
]
