"""From how answers relate in pairs to a verdict on each."""

from collections.abc import Callable, Hashable, Sequence
from enum import Enum, auto
from itertools import combinations
from typing import Protocol, TypeVar

from feynbench.schema.names import Verdict


class Relation(Enum):
    """What one answer says of another."""

    CONFIRMS = auto()
    CONFLICTS = auto()
    UNDECIDED = auto()
    """The comparison would have passed for a wrong answer too."""


class Labelled(Hashable, Protocol):
    """An answer that knows which simulator gave it."""

    @property
    def label(self) -> str: ...


T = TypeVar("T", bound=Labelled)


def verdicts(answers: Sequence[T], relate: Callable[[T, T], Relation]) -> list[str]:
    """`agree`, `disagree` or `unchecked` for each answer.

    Of two answers that conflict, the one that fewer simulators side with disagrees; on a tie both
    do. A simulator sides with an answer if it confirms it, or contradicts only the other one.
    An answer that no other simulator confirms or contradicts is unchecked.
    """
    support = {answer: {answer.label} for answer in answers}
    rivals: dict[T, set[T]] = {answer: set() for answer in support}
    for first, second in combinations(support, 2):
        relation = relate(first, second)
        for one, other in ((first, second), (second, first)):
            if relation is Relation.CONFIRMS:
                support[one].add(other.label)
            elif relation is Relation.CONFLICTS:
                rivals[one].add(other)

    def side(answer: T, rival: T) -> int:
        return len(support[answer] | {each.label for each in rivals[rival] - rivals[answer]})

    def verdict(answer: T) -> str:
        if any(side(rival, answer) >= side(answer, rival) for rival in rivals[answer]):
            return Verdict.DISAGREE.value
        return (Verdict.AGREE if len(support[answer]) > 1 else Verdict.UNCHECKED).value

    return [verdict(answer) for answer in answers]


def breaks_its_bound(
    answer: T, standing: Sequence[T], bounded: Sequence[T], relate: Callable[[T, T], Relation]
) -> bool:
    """For an answer that has no vote: whether it is further off than it admits.

    It is held against the `standing` answers, which voted and were not refuted. Without any, it is
    held against the other `bounded` ones, and a conflict then shows on both.
    """
    return any(relate(answer, other) is Relation.CONFLICTS for other in standing or bounded)
