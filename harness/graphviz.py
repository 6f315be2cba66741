"""A circuit's variable graph and its decision diagram as Graphviz DOT.

Both are those of ⟨0…0|C|0…0⟩. The variable q3.1 is the second free one of qubit 3.
"""

from collections import Counter

from feynbench.circuits import Circuit, InputError
from feynbench.simulators.feynmandd import FeynmanDD
from feynbench.simulators.memory import spare_bytes
from feynbench.simulators.pathsum import SumOfPowers
from feynbench.simulators.pathsum.widths import variable_graph
from feynbench.simulators.protocol import Resources, UnsupportedError

MOST_NODES = 100_000


def variable_graph_dot(circuit: Circuit) -> str:
    """The graph whose widths are measured. An edge that only a CCZ makes is dashed.

    >>> from feynbench.circuits import Gate
    >>> h0, h1 = Gate("h", (0,)), Gate("h", (1,))
    >>> print(variable_graph_dot(Circuit(2, (h0, h1, Gate("cz", (0, 1)), h0, h1))), end="")
    graph variables {
      layout=neato; overlap=false; node [shape=circle, margin=0]
      "q0.0"
      "q1.0"
      "q0.0" -- "q1.0"
    }
    """
    powers = variable_graph(circuit)
    names, products = _variable_names(powers), set(powers.products)
    lines = ["layout=neato; overlap=false; node [shape=circle, margin=0]"]
    lines += [names[variable] for variable in powers.qubit_order()]
    for u, v in sorted(powers.edges()):
        lines.append(
            f"{names[u]} -- {names[v]}" + ("" if (u, v) in products else " [style=dashed]")
        )
    return _dot("graph variables", lines)


def diagram_dot(circuit: Circuit, order: str = "qubit", epsilon: float | None = None) -> str:
    """feynmandd's reduced diagram. A dashed edge is x = 0, and a box holds the value of f."""
    try:
        plan = FeynmanDD(order=order, epsilon=epsilon).plan(circuit, "0" * circuit.num_qubits)
        diagram = plan.build(spare_bytes(Resources()))
    except (UnsupportedError, MemoryError) as error:
        raise InputError(f"no diagram to draw: {error}") from None
    if (nodes := sum(diagram.nodes_per_level())) > MOST_NODES:
        raise InputError(
            f"no diagram to draw: it has {nodes:,} nodes, and the limit is {MOST_NODES:,}. "
            "Try the order 'search', or a smaller circuit."
        )

    names = _variable_names(plan.powers)
    below = [f"f{value}" for value in diagram.terminals]
    terminals = [f"f{value} [shape=box, label={value}]" for value in sorted(diagram.terminals)]
    lines = [
        f'layout=dot; label="f modulo {plan.powers.modulus}"; node [shape=circle, margin=0]',
        _same_rank(terminals),
    ]
    for level, variable in reversed(list(enumerate(plan.order))):
        targets, row, edges = [], [], []
        for position, (low, high) in enumerate(diagram.children(level)):
            node = f"n{level}_{position}"
            targets.append(below[low] if low == high else node)
            if low != high:
                row.append(f"{node} [label={names[variable]}]")
                edges += [f"{node} -> {below[low]} [style=dashed]", f"{node} -> {below[high]}"]
        lines += [_same_rank(row), *edges]
        below = targets
    return _dot("digraph diagram", lines)


def _variable_names(powers: SumOfPowers) -> list[str]:
    seen: Counter[int] = Counter()
    names = []
    for qubit in powers.qubits:
        names.append(f'"q{qubit}.{seen[qubit]}"')
        seen[qubit] += 1
    return names


def _same_rank(nodes: list[str]) -> str:
    return f"{{ {'; '.join(['rank=same', *nodes])} }}"


def _dot(header: str, lines: list[str]) -> str:
    return f"{header} {{\n" + "".join(f"  {line}\n" for line in lines) + "}\n"
