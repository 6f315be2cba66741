"""The public files that `feynbench data` knows, with their credit."""

from typing import NamedTuple


class Source(NamedTuple):
    folder: str
    """A copy may also lie in this subfolder of FEYNBENCH_DATA."""
    credit: str
    repository: str
    """On GitHub."""
    licence: str


class PublicFile(NamedTuple):
    about: str
    source: Source
    commit: str
    path: str
    sha256: str

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]


_TRACKER = Source(
    "advantage",
    "Quantum Advantage Tracker",
    "Qedma/quantum-advantage-tracker.github.io",
    "Apache-2.0",
)
_ACQDP = Source("sycamore", "Google's circuits, as in Alibaba's acqdp", "alibaba/acqdp", "MIT")
_CIRCUITS = "c5285e18b9e4257e03641d32f26e87202564ccf4"
_SAMPLING = "data/classically-verifiable-problems/circuit-models"
_ECHO = "data/observable-estimations/circuit-models/operator_loschmidt_echo"


def _sycamore(cycles: int, sha256: str) -> PublicFile:
    path = f"benchmark/circuit_n53_m{cycles}_s0_e0_pABCDCDAB.qsim"
    commit = "a8bd68e0a73814643e815f461c74a759858780cb"
    return PublicFile(f"Sycamore, 53 qubits and {cycles} cycles", _ACQDP, commit, path, sha256)


PUBLIC_FILES = [
    PublicFile(
        "IBM's graph state of 70 qubits, in a rotated basis",
        _TRACKER,
        _CIRCUITS,
        f"{_SAMPLING}/random_graph_sampling/nq70_depth70_checks27_basis_fstate.qasm",
        "8881167664ca6f75d11104b06bde2d6571c0b1558fdb67b55be69141de7e67d7",
    ),
    PublicFile(
        "1,726 shots of it from IBM's processor, in Qiskit's order",
        _TRACKER,
        "4d67d6f9e02a45c1a83a6d9824159b19be5eb046",
        f"{_SAMPLING}/random_graph_sampling/data/samples_nq70_depth70_checks27_basis_fstate.npy",
        "206a30495f8064e3bb7876462590f8092d9503455f1182be4660875055552438",
    ),
    PublicFile(
        "The 70-qubit brickwork, doped with T gates",
        _TRACKER,
        _CIRCUITS,
        f"{_SAMPLING}/doped_random_graph_sampling/nq70_depth70_checks27_doped.qasm",
        "4b70a9c4daef1cfd5dc5e53623879f3ec26a2dd122af80afe7d6c0c531b9c45e",
    ),
    PublicFile(
        "An echo on 49 qubits, with L = 3",
        _TRACKER,
        _CIRCUITS,
        f"{_ECHO}/49Q_OLE_circuit_L_3_b_0.25_delta0.15.qasm",
        "4aae5089337253921cd70df470dc52b5243e0c8410b36a6bcbb43497db48db29",
    ),
    PublicFile(
        "An echo on 49 qubits, with L = 6",
        _TRACKER,
        _CIRCUITS,
        f"{_ECHO}/49Q_OLE_circuit_L_6_b_0.25_delta0.15.qasm",
        "3748e2c026c118f9d6c7499093ea43e41a45251b6bf8d3adb6fb056f718f6cc0",
    ),
    _sycamore(10, "1128044daaaecada07d7b20f9dfa53970caa35537a2acb811e5cd499232709d2"),
    _sycamore(12, "2f93f5e40a4c6e643a656896ecaf6464e9b4a20e7ab64cefaeeea32a92e0fec3"),
    _sycamore(14, "8d071082094e022c5c2aaa574a5708d4396da8fed842ed4d7c8a10e89d8aad13"),
    _sycamore(16, "dbec7cd1ff74c570c98de25be06ebdc68ce9ae2694eb80e1e4df850534feb0c3"),
    _sycamore(18, "ade548d2aff8b8ad69c81be921e583ef674f402f78d1cfdaeebc57b548d4c41e"),
    _sycamore(20, "510ddf83da89e3bf62eb7b0353c70a8787f252c05ab02ca554a69d1c363c63db"),
]
