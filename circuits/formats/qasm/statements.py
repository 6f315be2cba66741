"""Cutting a file into statements, each of which knows its place, and a block its body."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from openqasm import ast

from feynbench.circuits.controls import PHASE
from feynbench.circuits.errors import InputError
from feynbench.circuits.formats.qasm.pragmas import PRAGMA
from feynbench.circuits.formats.qasm.syntax import ELSE_HEAD, IF_HEAD, LOOP_HEAD, SET, Call
from feynbench.circuits.gates import Gate
from feynbench.circuits.limits import MAX_NESTING, check_statement_count

_COMMENT = re.compile(r"//.*|/\*(?s:.*?)(?:\*/|\Z)|#(?!pragma|include).*")
_HEADER = re.compile(r"\s*OPENQASM\s*([\d.]+)(?:\s*;|[ \t]*(?=\n|\Z))", re.IGNORECASE)
_VERSIONS = {"2": 2, "2.0": 2, "3": 3, "3.0": 3, "3.1": 3}
_ONLY_IN_VERSION_3 = re.compile(r"stdgates\.inc|\$\d|(?:^|;)\s*+qubit\b", re.IGNORECASE)
_HAS_IF = re.compile(r"\bif\s*\(", re.IGNORECASE)
_STATEMENT, _STATEMENT_OR_BRANCH = (
    re.compile(
        rf"[{{}}]|(?P<pragma>{PRAGMA.pattern}.*)|"
        rf"(?P<head>(?:{heads})\{{?)|[^\s;](?:[^;{{}}]++|{SET})*+[;{{]?"
    )
    for heads in (LOOP_HEAD.pattern, f"{LOOP_HEAD.pattern}|{IF_HEAD.pattern}|{ELSE_HEAD.pattern}")
)
_DEFINITION = re.compile(r"\bgate\s+(\w+)", re.IGNORECASE)
_DEFINITION_OR_PRAGMA = re.compile(
    rf"(?i:{_DEFINITION.pattern})|(?m:^|[;{{}}])[ \t]*{PRAGMA.pattern}.*"
)

# Qiskit writes its GlobalPhaseGate as an empty gate on no qubits, which the language forbids.
_QISKIT_PHASE_DEFINITION = re.compile(r"gate global_phase\(\w+\) \{\s*\}")
_QISKIT_PHASE_CALL = re.compile(r"\bglobal_phase(?=\([^;{}]*\) ;)")
# It passes the label of a PauliGate as a parameter, which the definition does not use.
_QISKIT_PAULI_DEFINITION = re.compile(r"gate pauli\w*\((?:param0|_gate_p_0)\)")
_QISKIT_PAULI_CALL = re.compile(r"(pauli\w{0,40})\([IXYZ]+\)")


class PlacedError(InputError):
    """An error whose message already starts with its file and line."""


@dataclass(slots=True)
class Statement:
    """The `text` of a block is its head, such as `gate g a {`."""

    file: "File"
    offset: int
    text: str
    body: "list[Statement] | None" = None
    parsed: Call | ast.Statement | None = None  # A loop's statements are parsed only once.

    def place(self, lines_down: int = 0) -> str:
        line = 1 + self.file.code.count("\n", 0, self.offset) + lines_down
        return f"{self.file.name}:{line}"

    def is_if(self) -> bool:
        return self.body is not None and bool(IF_HEAD.match(self.text))

    def is_else(self) -> bool:
        return self.body is not None and bool(ELSE_HEAD.match(self.text))

    def ends_in_an_if(self) -> bool:
        """Whether an `else` after this branch would belong to an `if` within it."""
        last = self.body[0] if self.body and self.text[-1] != "{" else None
        return last is not None and (last.is_if() or (last.is_else() and last.ends_in_an_if()))

    def words(self) -> list[str]:
        """The tokens of the statement and of its body."""
        inner = [word for statement in self.body or () for word in statement.words()]
        return [*re.findall(r"\w+|\S", self.text), *inner, *(["}"] if self.body else [])]

    def blamed(self, error: InputError) -> InputError:
        if isinstance(error, PlacedError):
            return error
        return PlacedError(f"{self.place(getattr(error, 'lines_down', 0))}: {error}")


class File:
    """`code` is the text with its comments blanked out, on the same lines."""

    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self.code, count = _QISKIT_PHASE_DEFINITION.subn(_line_ends, _COMMENT.sub(_blank, text))
        if count:
            self.code = _QISKIT_PHASE_CALL.sub(PHASE, self.code)
        if _QISKIT_PAULI_DEFINITION.search(self.code):
            self.code = _QISKIT_PAULI_CALL.sub(r"\1(1im)", self.code)  # An error if it is used.
        self._statement = _STATEMENT_OR_BRANCH if _HAS_IF.search(self.code) else _STATEMENT
        self._header = _HEADER.match(self.code)
        self.head = Statement(self, self._header.start(1) if self._header else 0, "")

    def version(self) -> int:
        if self._header is None:
            return 3 if _ONLY_IN_VERSION_3.search(self.code) else 2
        if (number := self._header[1]) not in _VERSIONS:
            cause = f"this is OpenQASM {number[:20]}, and only versions 2 and 3 are read"
            raise self.head.blamed(InputError(cause))
        return _VERSIONS[number]

    def definition_of(self, name: str) -> Statement | None:
        """The first `gate` statement for this exact name, wherever it stands."""
        if (offset := self._definition_offsets.get(name)) is None:
            return None
        found = next(self._statements_from(offset, {}))
        return found if isinstance(found, Statement) and found.body is not None else None

    @cached_property
    def _definition_offsets(self) -> dict[str, int]:
        offsets: dict[str, int] = {}
        for match in _DEFINITION_OR_PRAGMA.finditer(self.code):
            if match[1]:
                offsets.setdefault(match[1], match.start())
        return offsets

    def statements(self, known: Mapping[str, Gate]) -> Iterator[Statement | Gate]:
        """Those at the top level, or the gate for a text that is `known`.

        The body of a loop or a branch without braces is the next statement.
        """
        check_statement_count(self.code.count(";"), "statements")
        return self._statements_from(self._header.end() if self._header else 0, known)

    def _statements_from(
        self, offset: int, known: Mapping[str, Gate]
    ) -> Iterator[Statement | Gate]:
        heads: list[Statement] = []
        for match in self._statement.finditer(self.code, offset):
            text = match[0]
            if not heads and (gate := known.get(text)):
                yield gate
                continue
            statement = Statement(self, match.start(), text)
            if (text[-1] == "{" and not match["pragma"]) or match["head"]:
                statement.body = []
                heads.append(statement)
                if len(heads) > MAX_NESTING:
                    cause = f"blocks are nested too deeply: the limit is {MAX_NESTING}"
                    raise statement.blamed(InputError(cause))
                continue
            if text == "}":
                if not heads or heads[-1].text[-1] != "{":
                    raise statement.blamed(InputError("this '}' closes no block"))
                statement = heads.pop()
            while heads and heads[-1].text[-1] != "{":
                heads[-1].body = [statement]
                statement = heads.pop()
            if heads and heads[-1].body is not None:
                heads[-1].body.append(statement)
            else:
                yield statement
        if heads:
            raise heads[-1].blamed(_never_closed(heads[-1].text))


def _never_closed(head: str) -> InputError:
    if match := _DEFINITION.match(head):
        return InputError(f"the definition of {match[1]!r} has no '}}'")
    kind = "loop" if LOOP_HEAD.match(head) else "branch"
    return InputError("this block has no '}'" if head[-1] == "{" else f"this {kind} has no body")


def _line_ends(match: re.Match[str]) -> str:
    return " " + "\n" * match[0].count("\n")


def _blank(comment: re.Match[str]) -> str:
    """A comment that is never closed leaves its opening behind, for the parser to refuse."""
    is_open = comment[0].startswith("/*") and not comment[0][2:].endswith("*/")
    return "/*" if is_open else _line_ends(comment)
