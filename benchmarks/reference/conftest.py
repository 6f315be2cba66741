"""Checks against public files that are not in the repository. `make test-reference` runs them."""

import csv
import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def reference():
    beside_the_checkout = Path(__file__).resolve().parents[3] / "shared"
    folder = Path(os.environ.get("FEYNBENCH_REFERENCE") or beside_the_checkout)
    if not (folder / "circuits").is_dir():
        message = f"{folder} holds no folder 'circuits': set FEYNBENCH_REFERENCE to one that does"
        pytest.exit(message, pytest.ExitCode.USAGE_ERROR)
    return folder


@pytest.fixture(scope="session")
def circuits(reference):
    return reference / "circuits"


@pytest.fixture(scope="session")
def reference_amplitudes(circuits):
    """For each row, the path below `circuits`, the bits and the amplitude."""
    with (circuits / "amplitudes.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert rows
    return [(row["file"], row["bits"], complex(float(row["re"]), float(row["im"]))) for row in rows]
