"""A simulator that has no method but `expectation`."""

import pytest

import feynbench
from feynbench.simulators import load_simulator

OWN = """
from feynbench.simulators import Amplitude, Result

class Energies:
    def expectation(self, circuit, observable, resources):
        return Result(Amplitude(-1 + 0j))
"""
FLIP = "OPENQASM 3; qubit[2] q; x q[0];"


@pytest.fixture
def name(tmp_path):
    (tmp_path / "own.py").write_text(OWN)
    return f"{tmp_path}/own.py:Energies"


@pytest.mark.parametrize("given_as", [str, load_simulator])
def test_it_answers_by_name_and_as_an_object_and_refuses_the_rest(name, given_as):
    simulator = given_as(name)
    assert feynbench.expectation(FLIP, "Z0", simulator) == -1
    for function, question in [
        (feynbench.amplitude, "10"),
        (feynbench.amplitudes, "1."),
        (feynbench.probability, "10"),
        (feynbench.probability, "1."),
        (feynbench.sample, 3),
    ]:
        with pytest.raises(feynbench.UnsupportedError, match="Energies does not offer"):
            function(FLIP, question, simulator=simulator)


def test_in_a_sweep_its_other_tasks_are_unsupported(name, sweep, tmp_path):
    (tmp_path / "flip.qasm").write_text(FLIP)
    frame = sweep(
        "simulators: ['own.py:Energies']\n"
        "experiments: [{files: flip.qasm, task: [expectation, amplitude], observable: Z0}]"
    )
    assert list(frame["status"]) == ["ok", "unsupported"]
    assert frame["expectation"][0] == -1
