"""The settings of the simulators that the conformance tests run, and their known limits."""

import pytest

from feynbench.circuits import Circuit, Gate
from feynbench.simulators import SIMULATORS, load_simulator

# A short search finds a worse path, never another answer.
_BRIEF = {"quimb": {"max_repeats": 1}, "tensorcircuit": {"max_repeats": 1}}
# `command` has no answers of its own, and tests of its own.
SETTINGS = {name: (name, _BRIEF.get(name, {})) for name in SIMULATORS if name != "command"}
SETTINGS["aer-mps"] = ("aer", {"method": "mps"})
SETTINGS["quimb-tuned"] = ("quimb", {"tuned": True, "max_repeats": 1})
SETTINGS["treesa-single"] = ("treesa", {"precision": "single"})


def settings_but(*left_out):
    """Runs a test for each other setting. Those of treesa run where it is installed."""
    chosen = [
        pytest.param(setting, marks=[pytest.mark.needs("treesa")] if name == "treesa" else [])
        for setting, (name, _) in SETTINGS.items()
        if setting not in left_out
    ]
    return pytest.mark.parametrize("setting", chosen)


every_setting = settings_but()

SINGLE_PRECISION = {"qsim", "treesa-single"}
STATE_VECTORS = {"aer", "qsim"}


def load_installed(name, **options):
    if not SIMULATORS[name].installed:
        pytest.skip(f"not installed: {SIMULATORS[name].install_command}")
    return load_simulator(name, **options)


def load(setting, **more_options):
    name, options = SETTINGS[setting]
    return load_installed(name, **options, **more_options)


def close_to(setting, expected, error=None):
    """Equal at the setting's precision. `error` is the absolute error that passes too."""
    if setting in SINGLE_PRECISION:
        return pytest.approx(expected, rel=1e-5, abs=1e-6 if error is None else error)
    # Aer's singular value decomposition stops short of double precision.
    relative, absolute = (1e-8, 1e-9) if setting == "aer-mps" else (1e-10, 1e-12)
    return pytest.approx(expected, rel=relative, abs=absolute if error is None else error)


def assert_states_its_precision(setting, answer):
    allowed = {"single"} if setting in SINGLE_PRECISION else {"double", "double-double"}
    # Programs print feynmandd's details whole, so it leaves out the default.
    default = "double" if setting == "feynmandd" else None
    assert answer.details.get("precision", default) in allowed


def circuit_of(num_qubits, text, global_phase=0.0):
    """A circuit from a text such as "h 0; cx 0 1"."""
    steps = [step.split() for step in text.split(";") if step]
    gates = [Gate(name, tuple(map(int, qubits))) for name, *qubits in steps]
    return Circuit(num_qubits, gates, global_phase)
