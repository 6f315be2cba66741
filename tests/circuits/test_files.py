import gzip
import subprocess
import sys

import pytest

from feynbench.circuits import Circuit, Gate, InputError, read_circuit

QASM = '// Größe\nOPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[2];\nh q[0];\niswap q[0],q[1];\n'
GRCS = "# Größe\n\n2\n0 h 0\n1 is 0 1\n"


@pytest.mark.parametrize("text", [QASM, GRCS], ids=["qasm", "grcs"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "latin-1"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_format_and_encoding_come_from_the_content(tmp_path, text, encoding, newline):
    path = tmp_path / "my circuit.dat"
    path.write_text(text, encoding=encoding, newline=newline)
    assert read_circuit(path) == Circuit(2, (Gate("h", (0,)), Gate("iswap", (0, 1))))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "in: cannot read the file: No such file"),
        (b"", "in:1: the file holds no circuit"),
        (gzip.compress(b"\x89PNG\0\1", mtime=0), "in: not a text file"),
        (b"qreg q[2];\r\ncz q[0],q[2];", "in:2: index 2"),
        (b'Inputs: 0:Qbit\nQGate["H"](0)\nOutputs: 0:Qbit', "in:1: this is a Quipper circuit"),
        (b"# adder\nInputs: none\nQInit0(0)", "in:2: this is a Quipper circuit"),
    ],
)
def test_errors_name_the_file(tmp_path, content, message):
    if content is not None:
        (tmp_path / "in").write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_circuit(tmp_path / "in")


def test_importing_circuits_and_generators_loads_no_heavy_package():
    code = "import sys, feynbench.generators; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "feynbench.circuits" in modules
    assert not {"numpy", "pydantic", "qiskit"}.intersection(modules)


def test_a_wide_circuit_is_read(tmp_path):
    chain = "".join(f"cx q[{qubit}],q[{qubit + 1}];\n" for qubit in range(9_999))
    (tmp_path / "ghz.qasm").write_text(f"OPENQASM 2.0;\nqreg q[10000];\nh q[0];\n{chain}")
    circuit = read_circuit(tmp_path / "ghz.qasm")
    assert (circuit.num_qubits, len(circuit.gates)) == (10_000, 10_000)
    assert circuit.gates[-1] == Gate("cx", (9_998, 9_999))
