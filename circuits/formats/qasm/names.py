"""Looking names up in a file whose letter case may not be consistent."""

from collections.abc import Iterable
from typing import Generic, TypeVar

from feynbench.circuits.errors import InputError, unknown_name

Meaning = TypeVar("Meaning")


class Names(Generic[Meaning]):
    """A name means what that exact spelling declares, or else its one match in another case.

    >>> names = Names("register", [("q", 1), ("a", 2), ("A", 3)])
    >>> names["Q"], names["a"], names["A"]
    (1, 2, 3)
    """

    def __init__(self, kind: str, entries: Iterable[tuple[str, Meaning]] = ()) -> None:
        self._kind = kind
        self._meanings: dict[str, Meaning] = {}
        self._spellings: dict[str, set[str]] = {}
        for name, meaning in entries:
            self.declare(name, meaning)

    def declare(self, name: str, meaning: Meaning, *, replace: bool = False) -> None:
        if name in self._meanings and not replace:
            raise InputError(f"{name!r} is already defined")
        self._meanings[name] = meaning
        self._spellings.setdefault(name.lower(), set()).add(name)

    def __contains__(self, name: str) -> bool:
        return name in self._meanings

    def __getitem__(self, name: str) -> Meaning:
        if name in self._meanings:
            return self._meanings[name]
        if name.lower() not in self._spellings:
            raise InputError(unknown_name(self._kind, name[:80], self._meanings))
        first, *others = sorted(self._spellings[name.lower()])
        for other in others:
            if self._meanings[other] != self._meanings[first]:
                raise InputError(f"{name!r} could be {first!r} or {other!r}. Write one of these.")
        return self._meanings[first]
