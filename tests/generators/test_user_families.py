import re

import pytest

from feynbench.circuits import Circuit, Gate, InputError
from feynbench.generators import check_parameters, find_family, generate
from feynbench.generators.user_families import installed_families
from support.oracle import state_vector

HEAD = "from feynbench.circuits import Circuit, Gate\n"
RING = f"""from __future__ import annotations
import random
{HEAD}
def ring(rng: random.Random, *, n: int, turns: int = None) -> Circuit:
    return Circuit(n, [Gate("cp", [i, (i + 1) % n], [rng.random()]) for i in range(n)])
"""


@pytest.fixture
def own(tmp_path):
    def write(source, name="f"):
        path = tmp_path / "my family.py"
        path.write_text(source)
        return f"{path}:{name}"

    return write


def test_a_function_in_a_file_is_a_seeded_family(own):
    family = own(RING, "ring")
    assert check_parameters(family, {"n": "3"}) == {"n": 3, "turns": None}
    first, again, other = (generate(family, seed=seed, n=3) for seed in (1, 1, 2))
    assert [gate.qubits for gate in first.gates] == [(0, 1), (1, 2), (2, 0)]
    assert first == again != other


def test_a_module_and_an_entry_point_give_the_same_family(tmp_path, monkeypatch, request):
    (tmp_path / "installed_rings.py").write_text(RING)
    info = tmp_path / "rings-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: rings\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[feynbench.families]\nRing = installed_rings:ring\n")
    monkeypatch.syspath_prepend(tmp_path)
    installed_families.cache_clear()
    request.addfinalizer(installed_families.cache_clear)
    assert generate("ring", n=4) == generate("installed_rings:ring", n=4)
    with pytest.raises(InputError, match="Did you mean 'ring'"):
        find_family("rign")


def test_untyped_parameters_take_what_their_text_spells(own):
    family = own(HEAD + "def f(rng, n, a, b, c, d=2): return Circuit(n, [Gate('h', (d,))])")
    given = {"n": "1e1", "a": "0.5", "b": "True", "c": "inf"}
    assert repr(check_parameters(family, given)) == repr(
        {"n": 10, "a": 0.5, "b": True, "c": "inf", "d": 2}
    )
    assert generate(family, **given) == Circuit(10, (Gate("h", (2,)),))


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("def f(rng, n): pass", "f(n=2): returned None, not a feynbench.circuits.Circuit"),
        ("def f(rng, n):\n return n / 0", "family.py:3: ZeroDivisionError: division by zero"),
        ("def f(rng, n): return Circuit(n, [Gate('h', (n,))])", "py:2: gate 0: qubit 2 is out"),
        ("def f(rng, n): return Circuit(n, [Gate('h', (0.5,))])", "whole numbers, not 0.5"),
        ("def f(rng, n): return Circuit(10**7)", "too many qubits"),
        ("def f(*, n): pass", "the first parameter must be the random generator"),
        ("def f(rng, **n): pass", "'**n' must have a name"),
        ("def f(rng, n, seed=1): pass", "no parameter may be called 'seed'"),
        ("def f(rng, n: 'Missing'): pass", "name 'Missing' is not defined"),
        ("class C: pass\ndef f(rng, n: C): pass", "cannot give a value of the type"),
        ("f = 3", "expected a function"),
    ],
)
def test_a_faulty_family_gets_a_clear_message(own, source, message):
    with pytest.raises(InputError, match=re.escape(message)):
        generate(own(HEAD + source), n=2)


@pytest.mark.parametrize(
    "body",
    [
        "import qiskit; c = qiskit.QuantumCircuit(n, global_phase=pi / 2); c.x(0); c.h(1)",
        "import cirq; a, b = cirq.LineQubit.range(n); c = cirq.Circuit(cirq.Y(a), cirq.H(b))",
    ],
)
def test_a_family_may_return_a_toolkits_circuit_with_its_global_phase(own, body):
    family = own(f"from math import pi\ndef f(rng, n):\n {body}\n return c")
    assert state_vector(generate(family, n=2)) == pytest.approx([0, 0, *[1j * 0.5**0.5] * 2])
