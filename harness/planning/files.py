"""The circuits that an experiment's `files` name."""

import glob
import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from feynbench.circuits import Circuit, InputError, read_circuits
from feynbench.circuits.public_data import PREFIX, is_public, matching_names


def matching_circuits(patterns: Iterable[str], folder: Path, **reading: Any) -> dict[str, Circuit]:
    """Each circuit by its absolute path. A pattern may lead on into an archive.

    `reading` is for `read_circuits`.
    """
    circuits: dict[str, Circuit] = {}
    for written in patterns:
        if is_public(written):
            for name in matching_names(written):
                circuits.update(read_circuits(name, **reading))
            continue
        pattern = Path(os.path.expanduser(written))  # noqa: PTH111
        paths = [str(file) for file in _files(pattern, folder)]
        if not paths:
            paths = [
                str(archive / pattern.relative_to(start))
                for start in pattern.parents
                for archive in _files(start, folder)
                if archive.name.lower().endswith((".tar", ".tar.gz", ".tgz"))
            ]
        if not paths:
            raise InputError(f"no file matches {written!r} in {str(folder)!r}")
        for path in paths:
            circuits.update(read_circuits(path, **reading))
    return circuits


def shortest_names(paths: Sequence[str]) -> dict[str, str]:
    """Each path without the folders that all of them share, so never an absolute one.

    >>> shortest_names(["/data/a/c.txt", "/data/b/c.txt"])
    {'/data/a/c.txt': 'a/c.txt', '/data/b/c.txt': 'b/c.txt'}
    """
    names = {path: path.removeprefix(PREFIX) for path in paths if is_public(path)}
    paths = [path for path in paths if path not in names]
    common = os.path.commonpath([Path(path).parent for path in paths]) if paths else ""
    return names | {path: str(Path(path).relative_to(common)) for path in paths}


def _files(pattern: Path, folder: Path) -> list[Path]:
    text = glob.escape(str(pattern)) if (folder / pattern).is_file() else str(pattern)
    names = glob.glob(text, root_dir=folder, recursive=True)  # noqa: PTH207
    paths = [Path(os.path.normpath(folder.resolve() / name)) for name in sorted(names)]
    return [path for path in paths if path.is_file()]
