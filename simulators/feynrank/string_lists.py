"""The amplitudes of a list of bit strings, from one search."""

from collections.abc import Callable, Sequence

from feynbench.simulators.batch import Batch
from feynbench.simulators.feynrank.plan import Plan
from feynbench.simulators.protocol import Resources

_PRECISIONS = ("single", "double-double", "double")  # A batch reports the first that any part has.


def amplitudes_of_list(
    make_plan: Callable[[str, int], Plan], strings: Sequence[str], resources: Resources
) -> Batch:
    """`make_plan` takes a pattern, and for how many settings of its fixed bits it will run."""
    varying = [q for q, column in enumerate(zip(*strings, strict=True)) if len(set(column)) > 1]
    distinct = list(dict.fromkeys(strings))
    # An open qubit at most doubles the cost, so strings that fill half of a pattern share one run.
    opened = varying if 1 << len(varying) <= 2 * len(distinct) else []
    pattern_of = {string: _with_dots(string, opened) for string in distinct}
    patterns = list(dict.fromkeys(pattern_of.values()))

    first = make_plan(patterns[0], len(patterns))
    batches: dict[str, Batch] = {}
    for done, pattern in enumerate(patterns):

        def report(part: float, done: int = done) -> None:
            if resources.progress:
                resources.progress((done + part) / len(patterns))

        report(0)
        batches[pattern] = (first.with_bits(pattern) if done else first).run_slices(progress=report)

    parts = batches.values()
    used = {batch.details["precision"] for batch in parts}
    precision = next(name for name in _PRECISIONS if name in used)
    return Batch.of(
        [
            batches[pattern_of[string]].amplitude(int("0" + "".join(string[q] for q in opened), 2))
            for string in strings
        ],
        plan_s=sum(batch.plan_s or 0 for batch in parts),
        contract_s=sum(batch.contract_s or 0 for batch in parts),
        details={**batches[patterns[0]].details, "precision": precision},
    )


def _with_dots(string: str, places: Sequence[int]) -> str:
    letters = list(string)
    for place in places:
        letters[place] = "."
    return "".join(letters)
