"""The computations that the cross-check of a case wants made, off the clock."""

from collections.abc import Sequence

from feynbench.harness.planning.cases import Case
from feynbench.harness.recording.side_jobs import SideJob
from feynbench.harness.recording.store import Record


def side_jobs(case: Case, runs: Sequence[Record], side: Sequence[Record]) -> list[SideJob]:
    """None: the answers are compared only with each other."""
    return []
