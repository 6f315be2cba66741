"""Reading a sum of Pauli strings, as people and toolkits write it."""

import re
from collections.abc import Iterator

from feynbench.circuits import InputError

EXAMPLE = "Write a sum of Pauli strings, such as '0.5*X0 Y3 + Z1 Z2' or 'mean Z'."
Paulis = tuple[tuple[int, str], ...]

_DECIMAL = r"(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_TIMES = r"(?:[*@⊗·×]\s*)?"
_SIGN = re.compile(r"\s*([-+]?)\s*")
# OpenFermion and Qiskit print a real coefficient as (0.5+0j).
_COEFFICIENT = re.compile(
    rf"(?:([-+]?{_DECIMAL})|\(\s*([-+]?{_DECIMAL})\s*(?:[-+]\s*({_DECIMAL})[ij]\s*)?\))\s*", re.I
)
_IMAGINARY_UNIT = re.compile(rf"{_TIMES}(?:im|[ij](?!_?\d|[(\[]\d|_\{{)|J)")
_FACTOR = re.compile(
    rf"{_TIMES}(?:(?:Pauli)?([XYZI])"
    r"(?:_?(\d{1,9})(?!\d)|\((\d{1,9})\)|\[(\d{1,9})\]|_\{(\d{1,9})\})|(?-i:I)\b(?![(\[]))\s*",
    re.I,
)
_MEAN = re.compile(rf"{_TIMES}mean\s+([XYZ])\b\s*", re.I)
_OPENING = re.compile(rf"{_TIMES}\[\s*")
_CLOSING = re.compile(r"\]\s*")
_LINE_BREAK = re.compile(r"[\n\r\v\f\x1c-\x1e\x85\u2028\u2029]")
_IMAGINARY = "A coefficient must be real, and this one has an imaginary part."


def parse_terms(text: str, num_qubits: int | None) -> Iterator[tuple[float, Paulis]]:
    """Each term's coefficient, and its pairs (qubit, letter).

    >>> list(parse_terms("(0.5+0j) [X0 Y3] - Z(1)", None))
    [(0.5, ((0, 'X'), (3, 'Y'))), (-1.0, ((1, 'Z'),))]
    """
    reader = _Reader(text.rstrip().replace("−", "-"), num_qubits)
    while reader.position < len(reader.text):
        yield from reader.next_terms()


class _Reader:
    """Every pattern also takes the white space that follows it."""

    def __init__(self, text: str, num_qubits: int | None) -> None:
        self.text = text
        self.position = 0
        self._num_qubits = num_qubits

    def next_terms(self) -> list[tuple[float, Paulis]]:
        """One term, or all those of a mean."""
        is_first, starts_a_line = not self.position, self._starts_a_line()
        sign = self._take(_SIGN)
        assert sign  # Every part of the pattern is optional.
        start = self.position
        if not (sign[1] or is_first or (starts_a_line and _COEFFICIENT.match(self.text, start))):
            raise self._unreadable()
        coefficient = self._coefficient() * (-1 if sign[1] == "-" else 1)
        if mean := self._take_within_term(_MEAN, start):
            if self._num_qubits is None:
                raise InputError(f"observable: {mean[0].strip()!r} needs the number of qubits")
            share, letter = coefficient / self._num_qubits, mean[1].upper()
            return [(share, ((qubit, letter),)) for qubit in range(self._num_qubits)]
        has_bracket = self._take_within_term(_OPENING, start)
        paulis = self._factors(start)
        if (has_bracket and not self._take(_CLOSING)) or self.position == start:
            raise self._unreadable()
        return [(coefficient, paulis)]

    def _coefficient(self) -> float:
        if (match := _COEFFICIENT.match(self.text, self.position)) is None:
            return 1.0
        if float(match[3] or 0):
            raise self._unreadable(_IMAGINARY)
        self.position = match.end()
        return float(match[1] or match[2])

    def _factors(self, start: int) -> Paulis:
        paulis, bare_identity = [], None
        while factor := self._take_within_term(_FACTOR, start):
            letter, *indices = factor.groups()
            if letter is None:
                bare_identity = factor.start()
            elif letter.upper() != "I":
                paulis.append((int(next(filter(None, indices))), letter.upper()))
        if paulis and bare_identity is not None:
            self.position = bare_identity
            raise self._unreadable(
                "Beside a Pauli operator, 'I' could be the imaginary unit, and a coefficient must "
                "be real. If it is the identity, leave it out or give it a qubit."
            )
        return tuple(paulis)

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if match := pattern.match(self.text, self.position):
            self.position = match.end()
        return match

    def _take_within_term(self, pattern: re.Pattern[str], start: int) -> re.Match[str] | None:
        """Refuses a new line that could start a term as well as continue the one from `start`."""
        match = pattern.match(self.text, self.position)
        if match and self.position > start and self._starts_a_line() and match[0][0] not in "*@⊗·×":
            raise self._unreadable(
                "A line break could mean a sum or a product. Start the line with '+' or with '*'."
            )
        return self._take(pattern)

    def _starts_a_line(self) -> bool:
        end = self.position
        while end and self.text[end - 1].isspace():
            end -= 1
        return bool(_LINE_BREAK.search(self.text, end, self.position))

    def _unreadable(self, advice: str = "") -> InputError:
        text, position = self.text, self.position
        if position == len(text):
            ending = "it ends in a sign" if text[-1] in "+-" else "a ']' is missing"
            return InputError(f"observable: {ending}. {EXAMPLE}")
        *above, last = (text[:position] + "^").splitlines()
        place = f"{f'line {len(above) + 1}, ' if above else ''}character {len(last)}"
        advice = advice or (_IMAGINARY if _IMAGINARY_UNIT.match(text, position) else EXAMPLE)
        return InputError(
            f"observable: cannot read {text[position : position + 20]!r} at {place}. {advice}"
        )
