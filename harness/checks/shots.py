"""A summary of any number of shots, small enough for a record."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from random import Random
from typing import Any

MOST_PARITIES = 63
MOST_KEPT_SHOTS = 200


def parity_masks(qubits: int) -> list[int]:
    """Distinct non-empty sets of qubits, which depend on nothing but their number.

    Up to six qubits these are all sets, whose parities determine the distribution. Beyond that
    they are all qubits, then single qubits, neighbours and pseudo-random sets in turn.

    >>> parity_masks(2)
    [1, 2, 3]
    """
    everything = (1 << qubits) - 1
    if everything <= MOST_PARITIES:
        return list(range(1, everything + 1))
    masks = [everything]
    places = MOST_PARITIES // 3
    for turn in range(places):
        qubit = turn * (qubits - 1) // (places - 1)
        noise = hashlib.shake_256(bytes([turn])).digest(qubits // 8 + 1)
        masks += [1 << qubit, 3 << min(qubit, qubits - 2), int.from_bytes(noise) & everything]
    return list(dict.fromkeys(filter(None, masks)))[:MOST_PARITIES]


def summarise_shots(shots: Sequence[str]) -> dict[str, Any]:
    """How many shots differ, and how many have odd parity on each of `parity_masks`.

    Some shots are kept, in hexadecimal. They are chosen at random, since a simulator may sort them.

    >>> summary = summarise_shots(["00", "11", "11"])
    >>> summary["distinct_shots"], summary["odd_parities"], sorted(summary["kept_shots"])
    (2, [2, 2, 0], ['0', '3', '3'])
    """
    counts = [(int(shot[::-1], 2), count) for shot, count in Counter(shots).items()]
    odd = [
        sum(count for value, count in counts if (value & mask).bit_count() & 1)
        for mask in parity_masks(len(shots[0]))
    ]
    chosen = Random("kept shots").sample(shots, min(len(shots), MOST_KEPT_SHOTS))
    kept = [f"{int(shot, 2):x}" for shot in chosen]
    return {"distinct_shots": len(counts), "odd_parities": odd, "kept_shots": kept}


def shots_from_hex(kept: Sequence[str], qubits: int) -> tuple[str, ...]:
    """The bit strings of a summary's `kept_shots`."""
    return tuple(f"{int(shot, 16):0{qubits}b}" for shot in kept)
