"""The files of a results folder."""

import fcntl
import json
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from feynbench.circuits import InputError

FORMAT = 1
RUNS = "runs.jsonl"
WIDTHS = "widths.jsonl"
CASES = "cases.jsonl"
SWEEP = "sweep.json"
PROVENANCE = "provenance.json"

Record = dict[str, Any]

_FOLDERS = re.compile(r"""(?<![^\s"'(=])/(?:[^\s/"']+(?: [^\s/"']+)?/)+""")


def without_folders(value: Any) -> Any:
    """`value` with each absolute path in it cut to its last part, since results get published.

    >>> without_folders({"message": 'File "/home/me/run.py", line 3'})
    {'message': 'File "run.py", line 3'}
    """
    if isinstance(value, dict):
        return {key: without_folders(each) for key, each in value.items()}
    if isinstance(value, list):
        return [without_folders(each) for each in value]
    return _FOLDERS.sub("", value) if isinstance(value, str) else value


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


def append_record(path: Path, record: Mapping[str, Any]) -> None:
    """Add one line. After a line that was cut short, start a new one."""
    with path.open("a+b") as file:
        is_torn = file.tell() > 0 and os.pread(file.fileno(), 1, file.tell() - 1) != b"\n"
        file.write(b"\n" * is_torn + json.dumps(record).encode() + b"\n")


def read_records(path: Path) -> Iterator[Record]:
    """The file's complete records, oldest first."""
    with suppress(FileNotFoundError), path.open("rb") as file:
        for number, line in enumerate(file, start=1):
            try:
                record = json.loads(line)
            except ValueError:
                continue
            if not isinstance(record, dict) or record.get("format") != FORMAT:
                raise InputError(f"{path}:{number}: not a record of format {FORMAT}")
            yield record


def latest_records(path: Path, key: str) -> dict[str, Record]:
    """The newest record for each value of `key`."""
    return {record[key]: record for record in read_records(path)}


def read_json(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())
    except (OSError, ValueError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        raise InputError(f"{path}: {cause}. Is this a folder made by 'feynbench run'?") from None


def write_whole(path: Path, values: Iterable[Any], indent: int | None = None) -> None:
    """Replace the file by `values` as JSON, so that it is never seen half written."""
    partial = path.with_name(f"{path.name}.partial")
    partial.write_text("".join(json.dumps(value, indent=indent) + "\n" for value in values))
    partial.replace(path)
