"""`feynbench widths`."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from feynbench.circuits import InputError
from feynbench.harness.cli import options

app = typer.Typer()


@app.command()
def widths(
    file: options.File,
    parameters: options.Parameters = None,
    u_gate: options.UGateName = None,
    as_json: options.AsJson = False,
    graph_dot: Annotated[
        Path | None, typer.Option(help="Write the variable graph here, as Graphviz DOT.")
    ] = None,
    diagram_dot: Annotated[
        Path | None, typer.Option(help="Write feynmandd's diagram here, as Graphviz DOT.")
    ] = None,
    order: Annotated[
        str | None,
        typer.Option(help="The diagram's order: qubit (default), gate, search, optimal."),
    ] = None,
    epsilon: Annotated[
        float | None, typer.Option(help="The diagram's error, if rotations must be compiled.")
    ] = None,
) -> None:
    """Measure the treewidth and the rank-widths of a circuit's variable graph."""
    from feynbench.harness import graphviz
    from feynbench.simulators.pathsum import circuit_widths

    if diagram_dot is None and (order, epsilon) != (None, None):
        raise InputError("--order and --epsilon shape the diagram only. Add --diagram-dot FILE.")
    paths = [path.resolve() for path in (file, graph_dot, diagram_dot) if path]
    if len(set(paths)) < len(paths):
        raise InputError("the circuit, --graph-dot and --diagram-dot must be different files")
    circuit = options.read(file, parameters, u_gate)
    if diagram_dot:
        _write(diagram_dot, graphviz.diagram_dot(circuit, (order or "qubit").lower(), epsilon))
    if graph_dot:
        _write(graph_dot, graphviz.variable_graph_dot(circuit))

    fields = asdict(circuit_widths(circuit))
    if as_json:
        print(json.dumps(fields))
        return
    bounds = {"treewidth_lower": "lower"}
    for name, value in fields.items():
        if not name.endswith("_bound"):
            bound = fields.get(f"{name}_bound", bounds.get(name, "exact"))
            print(f"{name:<18}{value:>7}  {bound}{'' if bound == 'exact' else ' bound'}")


def _write(path: Path, text: str) -> None:
    try:
        path.write_text(text)
    except OSError as error:
        raise InputError(f"{path}: cannot write the file: {error.strerror}") from None
