"""The files of a results folder."""

import fcntl
import gc
import json
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, cast

from feynbench.circuits import InputError
from feynbench.schema.record import FORMAT, RunRecord

RUNS = "runs.jsonl"
WIDTHS = "widths.jsonl"
DRAWS = "draws.jsonl"
CHECKS = "checks.jsonl"
CASES = "cases.jsonl"
SWEEP = "sweep.json"
PROVENANCE = "provenance.json"
SHIPPED = "SHIPPED"

Record = dict[str, Any]

_FOLDERS = re.compile(r"""(?:(?<![^\s"'`(\[<=,])|(?<=file://))/(?:[^\s/"']+(?: [^\s/"']+)?/)+""")


def without_folders(value: Any) -> Any:
    """`value` with each absolute path in it cut to its last part, since results get published.

    >>> without_folders({"message": 'File "/home/me/run.py", line 3'})
    {'message': 'File "run.py", line 3'}
    """
    if isinstance(value, dict):
        return {key: without_folders(each) for key, each in value.items()}
    if isinstance(value, list):
        return [without_folders(each) for each in value]
    return _FOLDERS.sub("", value) if isinstance(value, str) and "/" in value else value


def is_shipped(folder: Path) -> bool:
    """Whether the folder's records came with feynbench, and so were not measured by the user."""
    return (folder / SHIPPED).is_file()


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Create `folder` and keep other sweeps out. The lock ends with the process."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        runs = (folder / RUNS).open("ab")
    except OSError as error:
        raise InputError(f"{folder}: cannot write results there: {error.strerror}") from None
    with runs:
        try:
            fcntl.flock(runs, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"{folder}: another sweep is writing to this folder") from None
        yield


@contextmanager
def without_collections() -> Iterator[None]:
    """Records hold no cycles, and the collector would walk all of them again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def append_line(path: Path, record: Mapping[str, Any]) -> None:
    """Add one line, or else leave the file as it was."""
    with _writing(path):
        try:
            with path.open("ab") as file:
                file.write(_json(record).encode())
        except OSError:
            mend_last_line(path)
            raise


def mend_last_line(path: Path) -> None:
    """Drop a last line that was cut short, or end one that lacks only its line break."""
    with suppress(FileNotFoundError), path.open("r+b") as file:
        content = file.read()
        start = content.rfind(b"\n") + 1
        try:
            json.loads(content[start:])
        except ValueError:
            file.truncate(start)
        else:
            file.write(b"\n")


def read_lines(path: Path) -> Iterator[Record]:
    """The file's complete lines, oldest first."""
    return (line for _, line in _numbered_lines(path))


def _numbered_lines(path: Path) -> Iterator[tuple[int, Record]]:
    with suppress(FileNotFoundError), path.open(encoding="utf-8-sig", errors="replace") as file:
        for number, line in enumerate(file, start=1):
            try:
                record = json.loads(line)
            except ValueError:
                continue
            yield number, _of_known_format(record, path, number)


def latest_records(path: Path) -> dict[str, RunRecord]:
    """The newest record of each id."""
    records = {}
    for number, line in _numbered_lines(path):
        try:
            record = RunRecord.from_fields(line)
        except (TypeError, ValueError) as error:
            cause = str(error).rpartition("() ")[2].replace("keyword-only argument", "field")
            raise InputError(f"{path}:{number}: a damaged record: {cause}") from None
        records[record.id] = record
    return records


def read_json(path: Path) -> Record:
    """The content of `sweep.json` or `provenance.json`."""
    try:
        content = json.loads(path.read_bytes())
    except (OSError, ValueError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        raise InputError(f"{path}: {cause}. Is this a folder made by 'feynbench run'?") from None
    return _of_known_format(content, path, 1)


def write_whole(path: Path, values: Iterable[Any], indent: int | None = None) -> None:
    """Replace the file by `values` as JSON, so that it is never seen half written."""
    partial = path.with_name(f"{path.name}.partial")
    try:
        with _writing(path), partial.open("w") as file:
            file.writelines(_json(value, indent) for value in values)
            file.flush()
            os.fsync(file)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _json(value: Any, indent: int | None = None) -> str:
    # A parameter of a user's family may have any type.
    return json.dumps(value, indent=indent, default=str) + "\n"


def _of_known_format(record: Any, path: Path, line: int) -> Record:
    found = record.get("format") if isinstance(record, dict) else None
    if found == FORMAT:
        return cast(Record, record)
    if isinstance(found, int) and found > FORMAT:
        raise InputError(
            f"{path}:{line}: a later version of feynbench wrote this, in format {found}. "
            f"This version reads format {FORMAT}. Upgrade feynbench, or use another folder."
        )
    raise InputError(f"{path}:{line}: not a record of format {FORMAT}. Use another folder.")


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        advice = "The runs recorded so far are kept. Make room, then run the same command again."
        raise OSError(f"{path}: cannot write: {error.strerror}. {advice}") from None
