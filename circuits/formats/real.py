"""RevLib's `.real` text, which holds reversible circuits.

A line `.variables a b c` names the qubits. Between `.begin` and `.end`, each line is a gate with
its controls first, such as the Toffoli gate `t3 a -b c`.
"""

import re
from collections.abc import Mapping, Sequence

from feynbench.circuits.circuit import Circuit
from feynbench.circuits.errors import InputError, unknown_name
from feynbench.circuits.formats.builder import Builder
from feynbench.circuits.gates import Gate, names_from
from feynbench.circuits.limits import check_statement_count

_HEADER_WORDS = (".numvars", ".variables", ".constants")
_LABEL_WORDS = (".version", ".inputs", ".outputs", ".garbage", ".inputbus", ".outputbus", ".state")
_NUM_TARGETS = {"t": 1, "f": 2, "v": 1, "v+": 1, "p": 2, "p+": 2, "pi": 2}
_NAMES = names_from("real")
_GATE = re.compile(r"([a-z]+\+?)(\d{0,7})", re.ASCII)


def parse_real(text: str, source: str = "<string>") -> Circuit:
    """Read `.real` text. `source` names it in errors.

    >>> parse_real(".variables a b\\n.constants 1-\\n.begin\\nt2 a b\\n.end").gates
    (Gate(name='x', qubits=(0,), params=()), Gate(name='cx', qubits=(0, 1), params=()))
    """
    header: dict[str, list[str]] = {}
    qubits: dict[str, int] = {}
    builder: Builder | None = None
    is_in_definition = has_ended = False
    number = 1
    try:
        check_statement_count(text.count("\n"), "lines")
        for number, line in enumerate(text.rstrip().split("\n"), start=1):  # noqa: B007
            if not (fields := line.partition("#")[0].split()):
                continue
            word = fields[0].lower()
            if has_ended:
                raise InputError(f"expected nothing after '.end', not {fields[0][:40]!r}")
            if builder and word == ".end":
                has_ended = True
            elif builder:
                _add_gate(builder, word, fields[1:], qubits)
            elif is_in_definition or word == ".define":  # It describes a gate of the library.
                is_in_definition = word != ".enddefine"
            elif word == ".begin":
                qubits = _qubits(header)
                builder = _builder_with_constants(len(qubits), header)
            elif word in header:
                raise InputError(f"{word!r} is given twice")
            elif word in _HEADER_WORDS:
                header[word] = fields[1:]
            elif word not in _LABEL_WORDS:
                raise InputError(f"{word[:40]!r} is not read in the header of a RevLib file")
        if builder is None or not has_ended:
            raise InputError(f"expected '{'.end' if builder else '.begin'}' in this RevLib file")
        return builder.circuit()
    except InputError as error:
        raise InputError(f"{source}:{number}: {error}") from None


def _qubits(header: Mapping[str, list[str]]) -> dict[str, int]:
    if not (names := header.get(".variables")):
        raise InputError("no line like '.variables a b' names the qubits of this RevLib file")
    qubits: dict[str, int] = {}
    for name in names:
        if name in qubits:
            raise InputError(f"'.variables' names {name[:40]!r} twice")
        qubits[name] = len(qubits)
    if (count := " ".join(header.get(".numvars", ()))) and count != str(len(qubits)):
        raise InputError(f"'.numvars' is {count[:40]}, but '.variables' names {len(qubits)} qubits")
    return qubits


def _builder_with_constants(num_qubits: int, header: Mapping[str, list[str]]) -> Builder:
    """A circuit that flips each qubit whose constant is 1."""
    constants = "".join(header.get(".constants", ())) or "-" * num_qubits
    if len(constants) != num_qubits or set(constants) - set("01-"):
        raise InputError(f"'.constants' needs one of 0, 1 and - for each of {num_qubits} qubits")
    builder = Builder(num_qubits)
    for qubit, constant in enumerate(constants):
        if constant == "1":
            builder.add(Gate("x", (qubit,)), {})
    return builder


def _add_gate(builder: Builder, word: str, fields: Sequence[str], known: Mapping[str, int]) -> None:
    match = _GATE.fullmatch(word)
    if match is None or match[1] not in _NUM_TARGETS:
        raise InputError(
            f"unknown gate {word[:40]!r}. RevLib's gates are {', '.join(_NUM_TARGETS)}, "
            "each with or without its number of qubits, as in 't3'."
        )
    kind, is_peres = match[1], match[1].startswith("p")
    sizes = [*([int(match[2])] if match[2] else []), *([3] if is_peres else [])]
    for size in (*sizes, max(len(fields), _NUM_TARGETS[kind])):
        if len(fields) != size:
            raise InputError(f"{word!r} acts on {size} qubit(s), not {len(fields)}")
    values = _control_values(word, fields, known)
    targets = tuple(values)[-_NUM_TARGETS[kind] :]
    if not all(values[target] for target in targets):
        raise InputError("only a control can be negated with a minus sign")
    controls = {qubit: value for qubit, value in values.items() if qubit not in targets}
    if is_peres:
        first, second = targets
        steps = [(second, controls | {first: 1}), (first, controls)]
        for target, its_controls in steps if kind == "p" else reversed(steps):
            builder.add(Gate("x", (target,)), its_controls)
    else:
        builder.add(Gate(_NAMES[kind], targets), controls)


def _control_values(word: str, fields: Sequence[str], known: Mapping[str, int]) -> dict[int, int]:
    """Each qubit that `fields` name, with 0 if it has a minus sign and otherwise 1."""
    values: dict[int, int] = {}
    for field in fields:
        name = field if field in known else field.removeprefix("-")
        if name not in known:
            raise InputError(unknown_name("qubit", name[:40], known))
        if known[name] in values:
            raise InputError(f"{word!r} names a qubit twice")
        values[known[name]] = int(name == field)
    return values
