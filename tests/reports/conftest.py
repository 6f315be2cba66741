from copy import deepcopy

import pandas as pd
import pytest

SWEEP = {
    "name": "demo",
    "limits": {"time_s": 600.0, "memory_bytes": 8 * 10**9},
    "instances": 2,
    "repeats": 1,
    "threads": 1,
    "report": {"plots": []},
    "simulators": [{"label": label} for label in ("FeynmanDD", "quimb", "TensorCircuit")],
}
RUN = {
    **{"family": "lrw_iqp", "experiment": 0, "row": 0, "parameters": {"n": 20, "k": 5}},
    **{"instance": 0, "repeat": 0, "qubits": 20, "gates": 160, "label": "quimb", "status": "ok"},
    **{"total_s": 1.0, "contract_s": None, "peak_mb": 200.0, "verdict": "agree", "zero": False},
}


@pytest.fixture
def frame_of():
    """Builds a frame from runs that give only the fields that matter to the test."""

    def build(*runs, **sweep):
        frame = pd.DataFrame([RUN | run for run in runs])
        frame["circuit"] = [f"c{r}-{i}" for r, i in zip(frame.row, frame.instance, strict=True)]
        frame.attrs["sweep"] = deepcopy(SWEEP) | sweep
        return frame

    return build


@pytest.fixture
def paper_frame(frame_of):
    """The paper's 18 rows with invented figures, and failures in the last three."""
    sizes = [({"n": n, "k": k}, n) for n in (20, 30, 40) for k in (5, 7)]
    grids = {"4x4": 16, "4x5": 20, "5x5": 25}
    rows = [("linear_network", *size) for size in sizes]
    for grid, qubits in grids.items():
        rows += [("grcs", {"gate": g, "grid": grid, "depth": 10}, qubits) for g in ("cz", "iswap")]
    rows += [("lrw_iqp", parameters | {"phases": "all"}, n) for parameters, n in sizes]
    failures = {
        (15, 0, "quimb"): {"verdict": "disagree"},
        (16, 1, "quimb"): {"status": "out_of_memory"},
        (17, 0, "TensorCircuit"): {"status": "timeout"},
        (17, 1, "TensorCircuit"): {"status": "error"},
    }
    runs = []
    for row, (family, parameters, qubits) in enumerate(rows):
        scale = 3.0 ** (row % 6)
        timings = {
            "FeynmanDD": {"total_s": 5e-5 * scale, "peak_mb": 14.2},
            "quimb": {"total_s": 0.4 * scale, "contract_s": 0.002 * scale, "peak_mb": 90 * scale},
            "TensorCircuit": {"total_s": 2 * scale, "contract_s": 0.3 * scale},
        }
        runs += [
            {"family": family, "row": row, "parameters": parameters, "qubits": qubits}
            | {"instance": instance, "gates": 8 * qubits + instance, "label": label, **timing}
            | {"treewidth": qubits // 2, "qubit_order_width": 7, "linear_rank_width": 5 + instance}
            | {"zero": family == "lrw_iqp" and instance == 0}
            | failures.get((row, instance, label), {})
            for instance in range(2)
            for label, timing in timings.items()
        ]
    return frame_of(*runs)
