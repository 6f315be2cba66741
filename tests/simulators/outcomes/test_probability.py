import math
import random
from itertools import product

import pytest

from feynbench.circuits import GATES, Circuit, Gate, InputError
from feynbench.generators import generate
from feynbench.simulators import (
    Amplitude,
    Resources,
    Result,
    UnsupportedError,
    load_simulator,
    probability,
)
from feynbench.simulators.outcomes.marginal import light_cone
from support.distributions import exact_probability
from support.strategies import CLIFFORD_T_TOFFOLI, random_circuit

GATES_OF = {"feynmandd": CLIFFORD_T_TOFFOLI, "feynrank": tuple(GATES)}
both_engines = pytest.mark.parametrize("engine", GATES_OF)


def chance(engine, circuit, bits):
    return probability(load_simulator(engine), circuit, bits, Resources()).amplitude


@both_engines
@pytest.mark.parametrize("seed", range(20))
def test_marginals_match_the_state_vector(engine, seed):
    circuit, rng = random_circuit(seed, 5, 18, GATES_OF[engine]), random.Random(seed)
    for bits in ("".join(rng.choices("01..", k=5)) for _ in range(6)):
        answer = complex(chance(engine, circuit, bits))
        assert answer == pytest.approx(exact_probability(circuit, bits), abs=1e-12)
        assert answer.imag == 0 <= answer.real


@both_engines
def test_ghz_of_100_qubits(engine):
    ghz = Circuit(100, [Gate("h", (0,)), *(Gate("cx", (q, q + 1)) for q in range(99))])
    expected = {"1" + "." * 98 + "1": 0.5, "1" + "." * 98 + "0": 0, "0." * 50: 0.5, "1" * 100: 0.5}
    for bits, value in expected.items():
        assert complex(chance(engine, ghz, bits)) == pytest.approx(value, abs=1e-14)


def test_marginals_of_a_100_qubit_linear_network_agree_and_add_up():
    circuit = generate("linear_network", seed=1, n=100, k=5)
    outcomes = [f"{a}{'.' * 49}{b}{'.' * 48}{c}" for a, b, c in product("01", repeat=3)]
    exact, tuned = ([complex(chance(e, circuit, bits)) for bits in outcomes] for e in GATES_OF)
    assert sum(exact) == pytest.approx(1, abs=1e-14)
    assert tuned == pytest.approx(exact, abs=1e-13)


@both_engines
@pytest.mark.parametrize("last", "0.")
def test_probability_keeps_its_exponent(engine, last):
    circuit = Circuit(1201, [Gate("h", (qubit,)) for qubit in range(1200)])
    assert chance(engine, circuit, "1" * 1200 + last).log2_abs == pytest.approx(-1200)


def test_gates_that_commute_with_the_measurement_cancel():
    kept = [Gate("h", (0,)), Gate("cz", (0, 1)), Gate("h", (0,))]
    cancelled = [Gate("cz", (1, 2)), Gate("h", (1,)), Gate("t", (0,)), Gate("cx", (0, 2))]
    gates = [Gate("h", (2,)), *kept[:2], cancelled[0], Gate("t", (1,)), kept[2], *cancelled[1:]]
    assert light_cone(Circuit(3, gates), [0]) == kept


class Approximate:
    def amplitude(self, circuit, bits, resources):
        return Result(Amplitude(0.3 + 0.4j), error_bound=0.01)


@pytest.mark.parametrize(("bits", "value", "bound"), [("0.", 0.3, 0.01), ("00", 0.25, 0.0101)])
def test_error_bound_is_propagated(bits, value, bound):
    result = probability(Approximate(), Circuit(2), bits, Resources())
    assert (complex(result.amplitude), result.error_bound) == pytest.approx((value, bound))


def test_a_nan_is_not_rounded_to_zero():
    broken = Approximate()
    broken.amplitude = lambda *_: Result(Amplitude(complex("nan")))
    assert math.isnan(probability(broken, Circuit(2), "0.", Resources()).amplitude.mantissa.real)


def test_refusals_say_why():
    with pytest.raises(InputError, match="'x' is not one of"):
        chance("feynrank", Circuit(2), "0x")
    with pytest.raises(UnsupportedError, match=r"derived for the probability.*rx\(0\.1\)"):
        chance("feynmandd", Circuit(2, [Gate("rx", (0,), (0.1,))]), "0.")
