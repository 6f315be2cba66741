"""`feynbench run` and `feynbench report`."""

from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from feynbench import harness

if TYPE_CHECKING:
    from feynbench.harness.planning.plan import SweepPlan

app = typer.Typer()


@app.command()
def run(
    config: Annotated[str, typer.Argument(help="A YAML file, or a shipped sweep such as quick.")],
    out: Annotated[Path | None, typer.Option(help="Results folder. Default: results/NAME.")] = None,
    family: Annotated[str | None, typer.Option(help="Run only this family's experiments.")] = None,
    jobs: Annotated[
        int | None, typer.Option(help="Runs at a time. Default: 1, or one on each worker.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler, or 'local'.")
    ] = None,
    retry: Annotated[
        list[str] | None, typer.Option(metavar="STATUS", help="Redo the runs that ended so.")
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Check and list; run nothing.")
    ] = False,
) -> None:
    """Run a sweep, or what is left of it, and print its tables."""
    from feynbench.harness.sweep import checked_statuses, default_folder

    statuses = checked_statuses(retry or ())
    plan = harness.plan_sweep(config, family)
    if dry_run:
        _print_plan(plan)
        return
    folder = out or default_folder(plan)
    harness.run_sweep(plan, folder, statuses, jobs, scheduler)
    report(folder)


@app.command()
def report(folder: Annotated[Path, typer.Argument(help="A results folder.")]) -> None:
    """Print the tables of a results folder, and write them to FOLDER/report."""
    if not harness.report_results(folder):
        raise typer.Exit(1)


def _print_plan(plan: "SweepPlan") -> None:
    from feynbench.harness.planning.rows import settings_text

    for _, group in groupby(plan.cases, key=lambda case: case.fields["row"]):
        cases = list(group)
        fields = cases[0].fields
        settings = settings_text(fields["parameters"])
        print(f"{fields['family']} {settings}: {sum(len(case.runs) for case in cases)} runs")
    # Identical circuits share their runs.
    runs, limits = len({run.id for case in plan.cases for run in case.runs}), plan.config.limits
    print(
        f"{runs} runs on {len(plan.cases)} circuits, "
        f"each within {limits.time_s:g} s and {limits.memory_bytes / 1e9:g} GB"
    )
