"""Looking names up in a file whose letter case may not be consistent."""

from collections.abc import Iterable, Iterator
from typing import Generic, TypeVar

from feynbench.circuits.errors import InputError, unknown_name

Meaning = TypeVar("Meaning")


class Names(Generic[Meaning]):
    """A name means what that exact spelling declares, or else its one match in another case.

    The names of `outer` can be seen too, unless one that is declared here hides them.

    >>> names = Names("register", [("q", 1), ("a", 2)], outer=Names("register", [("A", 3)]))
    >>> names["Q"], names["a"], names["A"]
    (1, 2, 3)
    """

    def __init__(
        self,
        kind: str,
        entries: Iterable[tuple[str, Meaning]] = (),
        outer: "Names[Meaning] | None" = None,
    ) -> None:
        self._kind = kind
        self._outer = outer
        self._meanings: dict[str, Meaning] = {}
        self._spellings: dict[str, set[str]] = {}
        for name, meaning in entries:
            self.declare(name, meaning)

    def inner(self) -> "Names[Meaning]":
        return Names(self._kind, outer=self)

    def declare(self, name: str, meaning: Meaning, *, replace: bool = False) -> None:
        if name in self._meanings and not replace:
            raise InputError(f"{name!r} is already defined")
        self._meanings[name] = meaning
        self._spellings.setdefault(name.lower(), set()).add(name)

    def own(self) -> set[str]:
        """The names that are declared here, and not in `outer`."""
        return set(self._meanings)

    def has_in_any_case(self, name: str) -> bool:
        return any(name.lower() in level._spellings for level in self._levels())

    def __contains__(self, name: str) -> bool:
        return any(name in level._meanings for level in self._levels())

    def __iter__(self) -> Iterator[str]:
        return iter({name: None for level in self._levels() for name in level._meanings})

    def __getitem__(self, name: str) -> Meaning:
        level: Names[Meaning] | None = self
        while level is not None:
            if name in level._meanings:
                return level._meanings[name]
            level = level._outer
        spellings = {s for level in self._levels() for s in level._spellings.get(name.lower(), ())}
        if not spellings:
            raise InputError(unknown_name(self._kind, name[:80], self))
        first, *others = sorted(spellings)
        for other in others:
            if self[other] != self[first]:
                raise InputError(f"{name!r} could be {first!r} or {other!r}. Write one of these.")
        return self[first]

    def _levels(self) -> Iterator["Names[Meaning]"]:
        level: Names[Meaning] | None = self
        while level is not None:
            yield level
            level = level._outer
