import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.quantum_info import SparsePauliOp

import feynbench
from feynbench.harness import load_sweep, measure_amplitude, plan_sweep

FAMILY = {"family": "lrw_iqp", "n": 4, "k": 2}


def test_a_dict_with_qiskit_objects_gives_a_frame_and_a_report(tmp_path):
    circuit = QuantumCircuit(2)
    circuit.ry(Parameter("theta"), 0)
    angles = np.array([0.3, 1.1])
    experiment = {
        "files": {"turn": circuit},
        "parameters": {"theta": angles},
        "observable": {"z": SparsePauliOp("IZ")},
    }
    config = {"simulators": "feynrank", "experiments": experiment, "report": {"plots": []}}
    frame = feynbench.run(config, out=tmp_path)
    assert list(frame["expectation"]) == pytest.approx(np.cos(angles))
    assert frame["parameters"][0] == {"file": "turn", "theta": 0.3, "observable": "z"}
    assert (tmp_path / "report" / "tables.tex").exists()


def test_a_dict_defines_the_runs_that_its_file_would(tmp_path):
    (tmp_path / "s.yaml").write_text(
        "simulators: [{name: feynrank, effort: 1e-2}]\n"
        "experiments: [{family: lrw_iqp, n: [4], k: [1, 2], bits: 0110}]"
    )
    experiment = FAMILY | {"n": (4,), "k": range(1, 3), "bits": "0110"}
    config = {"simulators": [{"name": "feynrank", "effort": 0.01}], "experiments": [experiment]}
    from_dict, from_file = (plan_sweep(each).cases for each in (config, tmp_path / "s.yaml"))
    assert [case.runs[0].id for case in from_dict] == [case.runs[0].id for case in from_file]


@pytest.mark.parametrize(
    ("extra", "message"),
    [
        ({"limits": {"time": "soon"}}, r"config\['limits'\]\['time'\]: time: 'soon'"),
        ({"seed": {1, 2}}, r"config\['seed'\]: .* but no set"),
        ({"seed": float("nan")}, r"config\['seed'\]"),
    ],
)
def test_a_fault_in_a_dict_is_named_by_its_keys(extra, message):
    with pytest.raises(feynbench.InputError, match=message):
        load_sweep({"simulators": "feynrank", "experiments": FAMILY, **extra})


def test_a_measurement_takes_a_circuit():
    outcome = measure_amplitude(feynbench.load("OPENQASM 3; qubit[2] q; h q;"))
    assert outcome.fields["re"] == pytest.approx(0.5)
