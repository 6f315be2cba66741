"""The rounding error that feynrank states, against exact arithmetic."""

import math
import pickle
import warnings

import pytest

import feynbench
from feynbench.circuits import Circuit, Gate, InputError
from feynbench.generators import generate
from feynbench.simulators import Resources, RoundingWarning, amplitudes, probability
from feynbench.simulators.feynmandd import FeynmanDD
from feynbench.simulators.feynrank import FeynRank, saved_plans
from feynbench.simulators.rounding import PRECISIONS
from support.cancelling import KINDS, cancelling_case, weak_kicks
from support.exact_state import ExactState, true_error

NO_TIME = Resources(time_s=1e-3)
quiet = pytest.mark.filterwarnings("error::feynbench.RoundingWarning")


@pytest.mark.filterwarnings("ignore::feynbench.RoundingWarning")
@pytest.mark.parametrize("kind", KINDS)
def test_the_true_error_is_within_ten_times_the_estimate(kind):
    for seed in range(25):
        circuit, bits = cancelling_case(kind, seed)
        exact = ExactState(circuit).amplitude(bits)
        for precision in PRECISIONS:
            engine = FeynRank(precision=precision, shape=("line", "tree")[seed % 2])
            plan = engine.plan(circuit, bits, min_slices=1 + seed % 3)
            first = plan.batch_of(plan.first_try(range(plan.slices), 0, None))
            assert true_error(first.amplitude(0), exact) <= 10 * first.rounding_error, seed
            last = plan.run()
            assert true_error(last, exact) <= 10 * last.rounding_error, seed
            digits = 1e-3 if precision == "single" else 1e-6
            assert (
                last.details["imprecise"] or not last or last.rounding_error <= digits * abs(last)
            )


@pytest.mark.filterwarnings("ignore::feynbench.RoundingWarning")
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("precision", ["single", "double"])
def test_so_it_is_for_lists_patterns_probabilities_and_expectation_values(kind, precision):
    engine = FeynRank(precision=precision)
    for seed in range(4):
        circuit, bits = cancelling_case(kind, seed)
        state, zeros = ExactState(circuit), "0" * len(bits)
        for strings in ([bits, zeros, bits[::-1]], [bits[:-1] + "0", bits[:-1] + "1"]):
            batch = amplitudes(engine, circuit, strings, Resources())
            for index, string in enumerate(strings):
                error = true_error(batch.amplitude(index), state.amplitude(string))
                assert error <= 10 * 2 ** batch.log2_errors[index] <= 10 * batch.rounding_error
        array = feynbench.amplitudes(circuit, bits[:-1] + ".", engine)
        assert true_error(array[1], state.amplitude(bits[:-1] + "1")) <= 10 * array.rounding_error
        for outcome in (bits, bits[:-1] + "."):
            found = probability(engine, circuit, outcome, Resources())
            assert true_error(found, state.probability(outcome)) <= 10 * found.rounding_error
        value = feynbench.expectation(circuit, "3*Z0", engine)
        exact = 3 - 6 * state.probability("1".ljust(len(bits), "."))
        assert true_error(value, exact) <= 10 * value.rounding_error


@pytest.mark.parametrize("seed", range(3))
def test_so_it_is_for_a_wide_iqp_circuit_beside_exact_counts(seed):
    circuit = generate("lrw_iqp", n=500, k=8, phases="odd", seed=seed)
    exact = FeynmanDD().amplitude(circuit, "0" * 500, Resources())
    assert exact.rounding_error <= 1e-15 * abs(exact)
    for precision in PRECISIONS:
        plan = FeynRank(precision=precision).plan(circuit)
        first = plan.batch_of(plan.first_try(range(1), 0, None))
        assert abs(first.amplitude(0) - exact) <= 10 * first.rounding_error + exact.rounding_error


@pytest.mark.parametrize(
    ("family", "parameters"),
    [
        ("grcs", {"grid": "6x6", "depth": 24}),
        ("sycamore", {"grid": "4x4", "cycles": 14}),
        ("quantum_volume", {"n": 14, "depth": 14}),
        ("qaoa", {"n": 40, "p": 2}),
        ("kicked_ising", {"lattice": "chain", "n": 60, "steps": 10, "theta": 0.7}),
    ],
)
@quiet
def test_an_ordinary_circuit_keeps_nine_digits_in_one_try(family, parameters):
    result = FeynRank().plan(generate(family, **parameters)).run()
    assert 0 < result.rounding_error < 1e-9 * abs(result)
    assert result.details["precision"] == "double"


@quiet
def test_a_sum_that_lacks_digits_is_done_again():
    circuit, bits = weak_kicks()
    result = FeynRank(precision="single").amplitude(circuit, bits, Resources())
    assert result.details["precision"] == "double-double"
    assert true_error(result, ExactState(circuit).amplitude(bits)) < 1e-9 * abs(result)


def test_without_time_for_that_it_is_marked_and_the_way_out_is_named():
    circuit, bits = weak_kicks()
    with pytest.warns(RoundingWarning, match=r"0 ± .*precision=double-double") as caught:
        result = FeynRank().amplitude(circuit, bits, NO_TIME)
    assert len(caught) == 1
    assert (result.details["imprecise"], result.details["precision"]) == (True, "double")
    assert str(result) == f"0 ± {result.rounding_error:.2g}"


@quiet
def test_a_small_string_of_a_list_gets_its_own_digits():
    circuit, bits = weak_kicks()
    exact = ExactState(circuit).amplitude(bits)
    every_string = [f"{number:0{len(bits)}b}" for number in range(2 ** len(bits))]
    for strings in (["0" * len(bits), bits], every_string):
        found = feynbench.amplitudes(circuit, strings)[-1]
        assert true_error(found, exact) < 1e-6 * abs(found)


@quiet
def test_exact_zeros_are_quiet():
    ghz = Circuit(3, (Gate("ry", (0,), (0.3,)), Gate("cx", (0, 1)), Gate("cx", (1, 2))))
    result = feynbench.amplitude(ghz, "010")
    assert (result, result.rounding_error, result.details["precision"]) == (0, 0, "double")
    assert list(feynbench.amplitudes(ghz, ["001", "010", "011", "000"]))[:3] == [0, 0, 0]
    assert feynbench.probability(ghz, "01.") == 0


@quiet
def test_a_rotation_too_small_for_a_double_is_not_lost():
    result = feynbench.amplitude(Circuit(1, (Gate("ry", (0,), (2e-18,)),)), "1")
    assert complex(result) == pytest.approx(1e-18, rel=1e-9, abs=0)


@pytest.mark.parametrize("angle", [1001.0, -2 * math.pi * 500.3, 3e9, 1e17])
@pytest.mark.parametrize("name", ["rx", "ry", "rz"])
def test_a_large_angle_keeps_its_sign(name, angle):
    circuit = Circuit(1, (Gate(name, (0,), (angle,)),))
    assert true_error(feynbench.amplitude(circuit), ExactState(circuit).amplitude("0")) < 1e-15


@quiet
def test_an_expectation_value_that_vanishes_by_symmetry_needs_no_second_try():
    value = feynbench.expectation(generate("qaoa", n=12, p=3), "Z0 + Z5")
    assert abs(value) <= 10 * value.rounding_error < 1e-11
    assert (value.details["precision"], value.details["imprecise"]) == ("double", False)


def test_amplitudes_too_far_apart_for_one_exponent_are_marked():
    circuit = Circuit(200, tuple(Gate("ry", (qubit,), (0.02,)) for qubit in range(200)))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        feynbench.amplitudes(circuit, ["0" * 200, "1" * 200])
    assert "ask for those apart" in str(caught[0].message)


def test_an_array_keeps_its_error_in_parts_and_pickles_but_not_through_arithmetic():
    array = feynbench.amplitudes(generate("grcs", grid="2x2", depth=9), "....")
    assert pickle.loads(pickle.dumps(array[0])).rounding_error == array.rounding_error > 0
    assert not hasattr(2 * array, "rounding_error")
    assert isinstance((abs(array) ** 2).sum(), float)
    assert isinstance(array.sum(), complex)


def test_a_plan_from_a_later_release_is_refused(monkeypatch):
    with monkeypatch.context() as later:
        later.setattr(saved_plans, "FORMAT", saved_plans.FORMAT + 1)
        saved = pickle.dumps(FeynRank().plan(generate("grcs", grid="2x2", depth=9)))
    with pytest.raises(InputError, match="later release"):
        pickle.loads(saved)
