"""Families, parameters and simulators' options in the words of a paper, not those of a config."""

import re
from collections.abc import Mapping
from fractions import Fraction
from math import isclose, isfinite, pi
from typing import Any

# Each family's name in a legend or a row, and at the head of a table.
_FAMILIES = {
    "linear_network": ("Linear network", "Linear-network circuits"),
    "grcs": ("GRCS", "Google random circuits (GRCS)"),
    "lrw_iqp": ("Bounded-rank IQP", "IQP circuits of bounded linear rank-width"),
    "qaoa": ("QAOA", "QAOA on random regular graphs"),
    "sycamore": ("Sycamore", "Sycamore random circuits"),
    "quantum_volume": ("Quantum volume", "Quantum volume circuits"),
    "kicked_ising": ("Kicked Ising", "Kicked Ising model"),
    "graph_state": ("Graph state", "Graph states in a rotated basis"),
    "hypercube_iqp": ("Hypercube IQP", "Hypercube IQP circuits"),
    "mqt_bench": ("MQT Bench", "MQT Bench algorithms"),
    "files": ("Files", "Circuits from files"),
}
# For a parameter, the phrase around its value.
_PHRASES = {
    "depth": "depth {}",
    "degree": "degree {}",
    "size": "size {}",
    "cycles": "{} cycles",
    "steps": "{} steps",
    "open": "{} open qubits",
    "phases": "{} T powers",
    "input": "{} input",
    **dict.fromkeys(("gate", "grid", "file", "lattice", "algorithm", "observable"), "{}"),
}
_VALUES = {
    "gate": {"cz": "CZ", "iswap": "iSWAP"},
    "lattice": {"eagle": "Eagle"},
    "algorithm": {"grover": "Grover", "qftentangled": "entangled QFT", "wstate": "W state"},
    "input": {"zeros": "all-zero"},
}
_ACRONYMS = re.compile(r"\b(qft|qpe|ghz|qaoa|vqe|hhl|cdkm|hrs|vbe|mps)\b")
_NAMES = {"theta": "θ", "phi": "φ", "relabel": "qubits renumbered"}
# For an option of a simulator, what follows "NAME runs with".
_OPTIONS = {
    "tuned": "tuned settings",
    "max_time": "its search capped at {} s",
    "max_repeats": "at most {} search trials",
    "order": "the {} order",
    "levels": "its levels recorded",
}
# The precision is told from the records, and a command line is too long for a table's notes.
_UNTOLD_OPTIONS = ("precision", "command", "argv", "python")


def family_name(family: str) -> str:
    return _FAMILIES.get(family, [capitalised(spaced(family))])[0]


def family_title(family: str) -> str:
    return _FAMILIES.get(family, [family_name(family)])[-1]


def spaced(name: str) -> str:
    return name.replace("_", " ")


def capitalised(text: str) -> str:
    """A symbol such as n, or a name such as iSWAP, keeps its case."""
    first = text.partition(" ")[0]
    return text[0].upper() + text[1:] if len(first) > 1 and first.islower() else text


def parameter_name(name: str) -> str:
    return _NAMES.get(name, spaced(name))


def value_text(name: str, value: Any) -> str:
    """
    >>> value_text("theta", 3 * pi / 8), value_text("theta", 0.7), value_text("grid", "7x7")
    ('3π/8', '0.7', '7×7')
    """
    if isinstance(value, float):
        return _angle(value)
    text = str(value)
    if re.fullmatch(r"\d+(x\d+)+", text):
        return text.replace("x", "×")
    if name in ("algorithm", "observable"):
        text = _ACRONYMS.sub(lambda found: found[0].upper(), spaced(text))
    return _VALUES.get(name, {}).get(text, text)


def _angle(value: float) -> str:
    turns = Fraction(value / pi if isfinite(value) else 0).limit_denominator(64)
    if not turns or abs(turns) > 4 or not isclose(turns * pi, value, rel_tol=1e-9):
        return f"{value:.6g}"
    factor = {1: "", -1: "-"}.get(turns.numerator, turns.numerator)
    return f"{factor}π/{turns.denominator}".removesuffix("/1")


def phrases(parameters: Mapping[str, Any]) -> list[str]:
    """A row's parameters. A switch is named only where it is on.

    >>> phrases({"gate": "cz", "depth": 24, "n": 20, "final_kick": True, "relabel": False})
    ['CZ', 'depth 24', 'n = 20', 'final kick']
    """
    return [
        parameter_name(name) if value is True else _phrase(name, value_text(name, value))
        for name, value in parameters.items()
        if value is not None and value is not False
    ]


def _phrase(name: str, text: str) -> str:
    if name not in _PHRASES:
        return f"{parameter_name(name)} = {text}"
    phrase = _PHRASES[name].format(text)
    return phrase.removesuffix("s") if text == "1" else phrase


def options_sentence(label: str, options: Mapping[str, Any]) -> str:
    """How a simulator was set, or nothing if its label already says it.

    >>> options_sentence("quimb tuned", {"tuned": True})
    ''
    >>> options_sentence("tc", {"max_time": 2, "max_repeats": 16})
    'tc runs with its search capped at 2 s and at most 16 search trials.'
    """
    in_label = label.lower().split()
    told = [
        _option(name, value)
        for name, value in options.items()
        if name not in _UNTOLD_OPTIONS and (name if value is True else value) not in in_label
    ]
    return f"{label} runs with {listing(told)}." if told else ""


def _option(name: str, value: Any) -> str:
    if value is False or value is None:
        return f"{spaced(name)} off"
    if name in _OPTIONS:
        return _OPTIONS[name].format(value)
    if isinstance(value, Mapping):
        return f"{spaced(name)} ({listing([_option(*each) for each in value.items()])})"
    return f"{spaced(name)} {'on' if value is True else value}"


def listing(words: list[str], last: str = "and") -> str:
    """
    >>> listing(["a", "b", "c"])
    'a, b and c'
    """
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
