"""Tables from a DataFrame with one line per run. Importing this package does not load pandas."""

from feynbench.reports.folder import write_report
from feynbench.reports.layout import build_tables
from feynbench.reports.summary import summarise
from feynbench.reports.terminal import print_tables

__all__ = ["build_tables", "print_tables", "summarise", "write_report"]
