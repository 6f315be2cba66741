"""The public circuits and reference amplitudes, where they lie beside the checkout."""

import csv
from pathlib import Path

import pytest

CIRCUITS = Path(__file__).resolve().parents[3] / "shared" / "circuits"

needs_reference_files = pytest.mark.skipif(
    not CIRCUITS.is_dir(), reason="the reference circuits are not at ../shared/circuits"
)


def reference_amplitudes():
    """(path relative to CIRCUITS, bits, amplitude) for each row; none without the folder."""
    if not CIRCUITS.is_dir():
        return []
    with (CIRCUITS / "amplitudes.csv").open() as file:
        rows = list(csv.DictReader(file))
    return [(row["file"], row["bits"], complex(float(row["re"]), float(row["im"]))) for row in rows]
