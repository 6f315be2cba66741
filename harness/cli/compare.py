"""`feynbench compare`."""

from typing import Annotated

import typer

app = typer.Typer()


@app.command()
def compare(
    a: Annotated[str, typer.Argument(help="A results folder.")],
    b: Annotated[str, typer.Argument(help="Another, or 'paper' for the published figures.")],
) -> None:
    """Print the ratios of two sweeps row by row, and the statuses and answers that changed."""
    from rich.console import Console

    from feynbench.harness.comparison import compare_results
    from feynbench.reports import print_comparison

    comparison = compare_results(a, b)
    print_comparison(comparison, Console())
    if (comparison.changes["what"] == "answer").any():
        raise typer.Exit(1)
