"""A whole sweep in one call."""

import os
from collections.abc import Collection
from pathlib import Path

import pandas as pd

from feynbench.harness.config.load import SweepSource
from feynbench.harness.planning.plan import plan_sweep
from feynbench.harness.results import finish_report, load_results, warn_if_shipped
from feynbench.harness.sweep import default_folder, run_sweep


def run(
    config: SweepSource,
    out: str | os.PathLike[str] | None = None,
    *,
    family: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    retry: Collection[str] = (),
) -> pd.DataFrame:
    """Run a sweep, or what is left of it, write its report, and return one line for each run.

    `config` is the path of a YAML file, the name of a shipped sweep, or a dict with the keys of
    such a file. The other arguments are the flags of `feynbench run`.
    """
    if not isinstance(out, str | os.PathLike | None):
        raise TypeError(f"out is the path of a folder, not {type(out).__name__}")
    plan = plan_sweep(config, family)
    folder = default_folder(plan) if out is None else Path(out)
    run_sweep(plan, folder, retry, jobs, scheduler)
    frame = load_results(folder)
    warn_if_shipped(folder, frame)
    finish_report(frame, folder)
    return frame
