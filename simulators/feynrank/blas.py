"""Finding the BLAS of the package scipy-openblas32, without importing it or loading it yet."""

import os
from contextlib import suppress
from importlib.util import find_spec

from feynbench.simulators.native import _rank


def locate_blas() -> None:
    """Tell the engine where the library is. It reports a missing one when a join needs it."""
    package = find_spec("scipy_openblas32")
    for folder in (package and package.submodule_search_locations) or ():
        with suppress(OSError), os.scandir(f"{folder}/lib") as entries:
            for entry in entries:
                if entry.name.startswith("libscipy_openblas"):
                    _rank.locate_blas(entry.path)
