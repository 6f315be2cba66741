"""One table across all families, of a simulator beside the best peer of each row."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from math import isnan
from typing import TYPE_CHECKING

from feynbench.reports.fields import FLAGS
from feynbench.reports.tables import notes
from feynbench.reports.tables.best_peer import Entrant, Match, Standing
from feynbench.reports.tables.numbers import MISSING, aligned, significant
from feynbench.reports.tables.row_names import telling_names
from feynbench.reports.tables.speedups import Speedup, speedups
from feynbench.reports.tables.table import Cell, Column, Table, printable, text_cells
from feynbench.reports.wording import counted, listing
from feynbench.schema.names import Status

if TYPE_CHECKING:
    from pandas import DataFrame

# For each measure: its heading, its unit, and the words for a win and for a loss.
_WORDS = {
    "total": ("Time", "Times are in seconds, planning included.", "faster", "slower"),
    "contraction": (
        "Time",
        "Times are in seconds: a peer's is its contraction alone.",
        "faster",
        "slower",
    ),
    "memory": ("Mem", "Mem is peak memory in MB.", "smaller", "larger"),
}


def best_peer_tables(frame: DataFrame) -> Iterator[Table]:
    for speedup in speedups(frame):
        if speedup.matches:
            runs = frame[frame["row"].isin(speedup.matches)]
            yield _table(speedup, runs[runs["label"].isin([speedup.of, *speedup.against])], runs)


def _table(speedup: Speedup, entered: DataFrame, runs: DataFrame) -> Table:
    found = list(speedup.matches.values())
    heading, unit, *_ = _WORDS[speedup.measure]
    (shared, names), label = telling_names(runs), printable(speedup.of)
    results = tuple(
        Cell(result_text(match, speedup.measure), match.ratio.partial, is_warning=is_loss)
        for match in found
        for is_loss in [match.standing is Standing.LOSS]
    )
    best = [entrant_name(match.best) if match.best else "none" for match in found]
    ours = _figures([(match.subject, match) for match in found])
    theirs = _figures([(match.best, match) for match in found])
    symbol = "MB" if speedup.measure == "memory" else "s"
    columns = [
        Column("Circuit", text_cells([names[row] for row in speedup.matches]), is_text=True),
        Column(heading, ours, label, one_heading=f"{label} ({symbol})"),
        Column("Result", results, label, is_text=True, one_heading="Result"),
        Column("Name", text_cells(best), "Best peer", is_text=True, one_heading="Best peer"),
        Column(heading, theirs, "Best peer", one_heading=f"Peer ({symbol})"),
    ]
    failures = [failures_text(match) for match in found]
    if any(failures):
        cells = text_cells(failures)
        columns.append(Column("Failures", cells, "Peers", is_text=True, one_heading="Failed peers"))
    said = [_score(speedup), *notes.conditions(entered), *_legend(speedup, columns)]
    return Table(
        speedup.name,
        f"{label} against the best peer of each row",
        tuple(columns),
        ("",) * len(found),
        tuple(map(printable, [*said, *notes.cross_check(entered)])),
        caption=f"{printable(shared)}. " * bool(shared) + f"{unit} {notes.averaging(runs)}",
        stands_alone=True,
    )


def result_text(match: Match, measure: str) -> str:
    """A loss is worded like a win: "5.00× slower", where a ratio would read 0.200."""
    *_, better, worse = _WORDS[measure]
    ratio = match.ratio
    if match.subject.is_wrong:
        return "wrong answer"
    if not isnan(ratio.value) and match.standing is Standing.WIN:
        return f"{ratio.text}× {better}"
    if ratio.value > 0 and match.standing is Standing.LOSS:
        return f"{significant(1 / ratio.value)}× {worse}"
    if match.standing is Standing.WIN:
        return "alone finished"
    if not isnan(match.ceiling):
        return f"at most {significant(match.ceiling)}× {better}"
    if match.subject.faults:
        return listing([FLAGS[fault][1] for fault in match.subject.faults])
    is_skipped = {peer.faults for peer in match.peers} == {(Status.SKIPPED,)}
    return "peers skipped" if is_skipped else "undecided"


def entrant_name(entrant: Entrant) -> str:
    return entrant.label + " (single)" * (entrant.is_single and "single" not in entrant.label)


def _figures(entrants: list[tuple[Entrant | None, Match]]) -> tuple[Cell, ...]:
    texts = aligned([significant(each.mean) if each else MISSING for each, _ in entrants])
    return tuple(
        Cell(
            text,
            0 < len(each.finished) < match.circuits,
            each.is_wrong,
            imprecise=each.is_imprecise,
            approximate=each.is_approximate,
        )
        if each
        else Cell(text)
        for text, (each, match) in zip(texts, entrants, strict=True)
    )


def failures_text(match: Match) -> str:
    return ", ".join(
        f"{peer.label} ({''.join(FLAGS[fault][0] for fault in peer.faults)})"
        for peer in match.peers
        if peer.faults
    )


def _score(speedup: Speedup) -> str:
    counts = Counter(match.standing for match in speedup.matches.values())
    open_rows = counts[Standing.UNDECIDED]
    undecided = f"; {open_rows} {'is' if open_rows == 1 else 'are'} undecided" if open_rows else ""
    return (
        f"Of {counted(len(speedup.matches), 'row')}, {speedup.of} wins {counts[Standing.WIN]} and "
        f"loses {counts[Standing.LOSS]}{undecided}."
    )


def _legend(speedup: Speedup, columns: list[Column]) -> Iterator[str]:
    found = speedup.matches.values()
    entries = Counter(peer.label for match in found for peer in match.peers)
    peers = [
        label if entries[label] == len(found) else f"{label} (in {counted(entries[label], 'row')})"
        for label in speedup.against
        if entries[label]
    ]
    yield f"The {'peer is' if len(peers) == 1 else 'peers are'} {listing(peers) or 'none'}."
    if absent := [each for each in speedup.against if not entries[each] and each != speedup.of]:
        yield f"Not run on these circuits: {listing(absent)}."
    yield from notes.marks(columns)
    if any("≥" in cell.text for column in columns for cell in column.cells):
        yield "≥ marks a lower bound: a limit stopped the peer."
    if any(not isnan(match.ceiling) for match in found):
        yield "A lead of “at most” is no win: a peer that did not run, or failed, may do better."
    if legend := failures_legend(found):
        yield f"Peers that failed: {legend}."


def failures_legend(found: Iterable[Match]) -> str:
    faults = (fault for match in found for peer in match.peers for fault in peer.faults)
    return notes.flag_legend(FLAGS[fault][0] for fault in faults)
