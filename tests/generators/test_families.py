import hashlib
import re
from typing import Literal

import pytest

from feynbench.circuits import Circuit, InputError, write_qasm
from feynbench.generators import Family, check_parameters, generate

KICK = {"steps": 1, "theta": 0.5}


@pytest.mark.parametrize(
    ("family", "parameters", "digest"),
    [
        ("grcs", {"grid": "4x5", "depth": 12}, "0df6555b2bf9"),
        ("linear_network", {"n": 20, "k": 5}, "ed3530904c0a"),
        ("lrw_iqp", {"n": 20, "k": 40}, "8ada7aef3d03"),
    ],
)
def test_a_seed_gives_one_circuit_on_every_machine(family, parameters, digest):
    texts = [write_qasm(generate(family, seed=seed, **parameters)) for seed in (7, 8, -7)]
    assert hashlib.sha256(texts[0].encode()).hexdigest()[:12] == digest
    assert len(set(texts)) == 3


@pytest.mark.parametrize(
    ("family", "parameters", "digest"),
    [("sycamore", {"cycles": 3}, "bd9dc2f6e21d"), ("quantum_volume", {"n": 5}, "119ac1be65f1")],
)
def test_a_seed_gives_the_same_angles_and_matrices_to_the_last_bit(family, parameters, digest):
    first, second = (generate(family, seed=seed, **parameters).gates for seed in (1, 2))
    assert hashlib.sha256(repr(first).encode()).hexdigest()[:12] == digest
    assert first != second


@pytest.mark.parametrize(
    ("family", "given", "expected"),
    [
        ("lrw_iqp", {"k": "5", "n": "1e3"}, {"n": 1000, "k": 5, "phases": "all"}),
        ("LRW_IQP", {"phases": "Odd", "k": 5.0, "n": 9}, {"n": 9, "k": 5, "phases": "odd"}),
        ("grcs", {"depth": "10", "grid": "4 X 5"}, {"gate": "cz", "grid": "4x5", "depth": 10}),
    ],
)
def test_parameters_come_back_typed_complete_and_in_order(family, given, expected):
    assert repr(check_parameters(family, given)) == repr(expected)


@pytest.mark.parametrize(
    ("family", "parameters", "message"),
    [
        ("lrw", {}, "unknown family 'lrw'. Did you mean 'lrw_iqp'?"),
        ("grcs", {"dept": 3}, "grcs: unknown parameter 'dept'. Did you mean 'depth'?"),
        ("lrw_iqp", {"n": 5}, "missing parameter 'k'"),
        ("lrw_iqp", {"n": "many", "k": 1}, "'n': should be a valid integer, not 'many'"),
        ("lrw_iqp", {"n": 2.5, "k": 1}, "'n': should be a valid integer"),
        ("lrw_iqp", {"n": True, "k": 1}, "'n': expected a number, not True"),
        ("lrw_iqp", {"n": 0, "k": 1}, "'n': must be at least 1"),
        ("lrw_iqp", {"n": 5, "k": 10**12}, "'k': must be at most"),
        ("lrw_iqp", {"n": 5, "k": 1, "phases": "even"}, "'phases': should be 'all' or 'odd'"),
        ("lrw_iqp", {"n": 10**5, "k": 1}, "too many gates"),
        ("linear_network", {"n": 5, "k": 2}, "'k': must be at least 3"),
        ("linear_network", {"n": 5, "k": 6}, "'k': a window of 6 qubits does not fit"),
        ("grcs", {"grid": "0x4", "depth": 3}, "'grid': should be rows x columns"),
        ("grcs", {"grid": "4x4", "depth": 0}, "'depth': must be at least 1"),
        ("grcs", {"grid": "2000x2000", "depth": 1}, "too many qubits"),
        ("sycamore", {"cycles": 0}, "'cycles': must be at least 1"),
        ("sycamore", {"cycles": 10**6}, "too many gates"),
        ("sycamore", {"cycles": 1, "grid": "4"}, "'grid': should be rows x columns"),
        ("quantum_volume", {"n": 1}, "'n': must be at least 2"),
        ("quantum_volume", {"n": 4, "depth": 0}, "'depth': must be at least 1"),
        ("quantum_volume", {"n": 4, "depth": True}, "'depth': expected a number"),
        ("quantum_volume", {"n": 10**4}, "too many gates"),
        ("kicked_ising", KICK | {"lattice": "chain"}, "the lattice 'chain' needs 'n'"),
        ("kicked_ising", KICK | {"lattice": "grid", "n": 9}, "'grid' takes 'grid' instead"),
        ("kicked_ising", KICK | {"n": 9}, "the lattice 'eagle' always has 127 qubits"),
        ("kicked_ising", KICK | {"lattice": "tree", "n": 0}, "'n': must be at least 1"),
        ("kicked_ising", KICK | {"steps": 10**6}, "too many gates"),
        ("kicked_ising", KICK | {"theta": "nan"}, "'theta': should be an angle in radians"),
        ("kicked_ising", KICK | {"theta": True}, "'theta': should be an angle in radians"),
        ("kicked_ising", KICK | {"theta": "1.2.3pi"}, "'theta': should be an angle in radians"),
        ("kicked_ising", KICK | {"theta": "pi/0"}, "'theta': should be an angle in radians"),
    ],
)
def test_bad_parameters_are_refused_by_name(family, parameters, message):
    with pytest.raises(InputError, match=re.escape(message)):
        check_parameters(family, parameters)


def test_any_typed_function_is_a_family():
    def idle(rng, *, n: "int", angle: float = 0.5, closed: bool = False, d: Literal[2, 3] = 2, a=1):
        return Circuit(n)

    resolved = Family(idle).resolve({"n": "3", "angle": "1e-2", "closed": "yes", "d": "3"})
    assert resolved == {"n": 3, "angle": 0.01, "closed": True, "d": 3, "a": 1}
