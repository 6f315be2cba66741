import json
import re
from itertools import product

import pytest
from typer.testing import CliRunner

from feynbench.circuits import InputError, parse_qasm
from feynbench.harness import graphviz
from feynbench.harness.cli import widths

HEADER = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[4];\n'
TEXT = HEADER + "h q; t q[0]; s q[3]; cz q[0],q[3]; ccz q[0],q[1],q[2]; h q;"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "c.qasm").write_text(TEXT)
    return lambda *words: CliRunner().invoke(widths.app, ["c.qasm", *words], catch_exceptions=False)


def test_figures_and_labels(run, tmp_path):
    fields = json.loads(run("--json", "--graph-dot", "g.dot").stdout)
    assert (fields["variables"], fields["treewidth"], fields["rank_width"]) == (4, 2, 1)
    assert re.search(r"treewidth_lower +2  lower bound\n.*rank_width +1  exact", run().stdout, re.S)
    dot = (tmp_path / "g.dot").read_text()
    assert (dot.count(" -- "), dot.count("dashed")) == (4, 3)
    assert '"q0.0" -- "q3.0"\n' in dot


@pytest.mark.parametrize("order", ["qubit", "optimal"])
def test_the_drawn_diagram_computes_the_polynomial(order):
    dot = graphviz.diagram_dot(parse_qasm(TEXT, "c.qasm"), order)
    qubit_of = dict(re.findall(r'(\w+) \[label="q(\d)', dot))
    child = {(a, not dashed): b for a, b, dashed in re.findall(r"(\w+) -> (\w+)( \[)?", dot)}
    for x in product((0, 1), repeat=4):
        node = "n0_0"
        while node in qubit_of:
            node = child[node, x[int(qubit_of[node])]]
        assert node == f"f{(x[0] + 2 * x[3] + 4 * x[0] * x[3] + 4 * x[0] * x[1] * x[2]) % 8}"


@pytest.mark.parametrize(
    ("words", "fault"),
    [
        (["--order", "gate"], "Add --diagram-dot"),
        (["--graph-dot", "c.qasm"], "different files"),
        (["--graph-dot", "absent/g.dot"], "cannot write"),
        (["--diagram-dot", "d.dot", "--order", "gates"], "Did you mean 'gate'"),
    ],
)
def test_bad_input(run, words, fault):
    with pytest.raises(InputError, match=fault):
        run(*words)


def test_diagrams_that_cannot_be_drawn(monkeypatch):
    rotated = parse_qasm(HEADER + "rx(0.3) q[0];", "c.qasm")
    with pytest.raises(InputError, match="epsilon"):
        graphviz.diagram_dot(rotated)
    monkeypatch.setattr(graphviz, "MOST_NODES", 10)
    with pytest.raises(InputError, match="the limit is 10"):
        graphviz.diagram_dot(rotated, epsilon=0.01)
