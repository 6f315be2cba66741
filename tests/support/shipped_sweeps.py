"""The shipped sweeps, each read and planned once."""

from functools import cache

from feynbench.generators import generate
from feynbench.harness import load_sweep, plan_sweep
from feynbench.simulators import Observable, Resources, expectation, load_simulator

loaded = cache(load_sweep)


@cache
def cases(sweep):
    return plan_sweep(loaded(sweep)).cases


def utility_value(observable, theta):
    """feynrank's answer to the one case of `utility` with that observable and angle."""
    [case] = [
        case.fields
        for case in cases("utility")
        if case.fields["parameters"].items() >= {"observable": observable, "theta": theta}.items()
    ]
    parameters = {key: value for key, value in case["parameters"].items() if key != "observable"}
    circuit = generate(case["family"], **parameters)
    terms = Observable.parse(case["observable_text"], circuit.num_qubits)
    return complex(expectation(load_simulator("feynrank"), circuit, terms, Resources()))
