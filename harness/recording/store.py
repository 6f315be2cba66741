"""The files of a results folder."""

import codecs
import gc
import json
import logging
import os
import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from feynbench.circuits import InputError
from feynbench.harness.recording import damage
from feynbench.harness.workers.locks import LockHeldError, exclusive_lock
from feynbench.schema.names import CHECKS_FILE
from feynbench.schema.record import FORMAT, RunRecord

_log = logging.getLogger(__name__)

RUNS = "runs.jsonl"
WIDTHS = "widths.jsonl"
DRAWS = "draws.jsonl"
CHECKS = CHECKS_FILE
CASES = "cases.jsonl"
SWEEP = "sweep.json"
PROVENANCE = "provenance.json"
SHIPPED = "SHIPPED"
_LOCK = "sweep.lock"

_RECORD_FAULTS = {
    RUNS: damage.run_fault,
    WIDTHS: damage.widths_fault,
    DRAWS: damage.draw_fault,
    CHECKS: damage.check_fault,
}
RECORD_FILES = tuple(_RECORD_FAULTS)
"""Those that only ever grow."""

Record = dict[str, Any]

_UNREADABLE = object()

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
    with ExitStack() as stack:
        try:
            if not is_shipped(folder):  # Nothing is written there, and it may be read-only.
                folder.mkdir(parents=True, exist_ok=True)
                stack.enter_context(exclusive_lock(folder / _LOCK, keep_file=False))
                (folder / RUNS).open("ab").close()
        except LockHeldError as held:
            raise InputError(
                f"{folder}: another sweep is writing to this folder{held.advice}"
            ) from None
        except OSError as error:
            place = error.filename if error.filename == str(folder / RUNS) else folder
            raise InputError(f"{place}: cannot write results there: {error.strerror}") from None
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
            _mend_last_line(path)
            raise


def _mend_last_line(path: Path) -> None:
    """Drop a last line that was cut short, or end one that lacks only its line break."""
    with suppress(FileNotFoundError), path.open("r+b") as file:
        content = file.read()
        start = content.rfind(b"\n") + 1
        if _parsed(content[start:]) is _UNREADABLE:
            file.truncate(start)
        else:
            file.write(b"\n")


def set_aside_lines(path: Path, numbers: Collection[int]) -> None:
    """Move these lines to NAME.damaged, and make the file ready for more."""
    if numbers:
        lines = dict(enumerate(_raw_lines(path), start=1))
        set_aside(path, [lines.pop(number).rstrip(b"\n") + b"\n" for number in numbers])
        _replace(path, lines.values())
    _mend_last_line(path)


def set_aside(path: Path, pieces: Iterable[bytes]) -> None:
    """Keep what cannot be read of `path`, before that file is rewritten."""
    aside = path.with_name(f"{path.name}.damaged")
    with _writing(aside), aside.open("ab") as file:
        file.writelines(pieces)
    _log.warning("What cannot be read of %s is kept in %s.", path, aside.name)


def read_lines(path: Path) -> Iterator[Record]:
    """The file's readable lines, oldest first."""
    return (line for _, line in numbered_lines(path) if line is not None)


def numbered_lines(path: Path) -> Iterator[tuple[int, Record | None]]:
    """Each line that is not blank, with None for one that is not JSON."""
    for number, line in enumerate(_raw_lines(path), start=1):
        if (record := _parsed(line)) is not _UNREADABLE:
            yield number, _of_known_format(record, path, number)
        elif line.strip():
            yield number, None


def count_lines(path: Path) -> int:
    """Of a file that has no damage."""
    return sum(bool(line.strip()) for line in _raw_lines(path))


@dataclass
class RecordFile:
    """What one of `RECORD_FILES` holds."""

    latest: dict[str, RunRecord] = field(default_factory=dict)
    """The newest record of each id."""
    readable_lines: int = 0
    unreadable_at: list[int] = field(default_factory=list)


def read_records(path: Path) -> RecordFile:
    """InputError for a line that is JSON, but no record: an edit, which its author can undo."""
    found, fault_of = RecordFile(), _RECORD_FAULTS.get(path.name, damage.record_fault)
    for number, line in numbered_lines(path):
        if line is None:
            found.unreadable_at.append(number)
            continue
        try:
            if fault := fault_of(line):
                raise ValueError(fault)
            record = RunRecord.from_fields(line)
        except (TypeError, ValueError) as error:
            cause = str(error).rpartition("() ")[2].replace("keyword-only argument", "field")
            raise InputError(
                f"{path}:{number}: a damaged record: {cause}. {advice(path)}"
            ) from None
        found.latest[record.id] = record
        found.readable_lines += 1
    return found


def latest_records(path: Path) -> dict[str, RunRecord]:
    """The newest record of each id."""
    return read_records(path).latest


def read_json(path: Path) -> Record:
    """The config in `sweep.json`, or what is sound of `provenance.json`."""
    if path.name == PROVENANCE:
        return {"format": FORMAT, "setups": read_setups(path).sound}
    return {key: value for key, value in read_sweep(path).items() if key != "lines"}


def read_sweep(path: Path) -> Record:
    """The content of `sweep.json`. Its key `lines` tells how long the other files should be."""
    has_runs = os.path.exists(path.with_name(RUNS))  # noqa: PTH110
    remedy = advice(path) if has_runs else "Is this a folder made by 'feynbench run'?"
    try:
        content = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. {remedy}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: the file is damaged: {error}. {remedy}") from None
    if fault := damage.sweep_fault(sweep := _of_known_format(content, path, 1)):
        raise InputError(f"{path}: the file is damaged: {fault}. {remedy}")
    return sweep


class Setups(NamedTuple):
    """What `provenance.json` holds."""

    sound: Record
    """By id."""
    is_damaged: bool


def read_setups(path: Path) -> Setups:
    """Damage is no error here, because every answer and time can be read without this file."""
    text = b"".join(_raw_lines(path))
    content = _parsed(text)
    _refuse_later_format(content, path, 1)
    setups = content.get("setups") if isinstance(content, dict) else None
    if not isinstance(setups, dict):
        return Setups({}, bool(text))
    sound = {key: setup for key, setup in setups.items() if not damage.setup_fault(setup)}
    return Setups(sound, len(sound) < len(setups))


def advice(path: Path) -> str:
    """What to do about damage that keeps a file from being read."""
    if is_shipped(path.parent):
        return "Restore the file that came with feynbench."
    if path.name in (CASES, SWEEP):
        return "Run the sweep again: that rewrites this file, and repeats no recorded run."
    return "Correct that line, or delete it and run the sweep again."


def _raw_lines(path: Path) -> Iterator[bytes]:
    try:
        with suppress(FileNotFoundError), path.open("rb") as file:
            yield from file
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}") from None


def _parsed(text: bytes) -> Any:
    try:
        return json.loads(text.removeprefix(codecs.BOM_UTF8).decode())
    except (ValueError, RecursionError):
        return _UNREADABLE


def write_whole(path: Path, values: Iterable[Any], indent: int | None = None) -> None:
    """Replace the file by `values` as JSON, so that it is never seen half written."""
    _replace(path, (_json(value, indent).encode() for value in values))


def _replace(path: Path, pieces: Iterable[bytes]) -> None:
    partial = path.with_name(f"{path.name}.partial")
    try:
        with _writing(path), partial.open("wb") as file:
            file.writelines(pieces)
            file.flush()
            os.fsync(file)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _json(value: Any, indent: int | None = None) -> str:
    # A parameter of a user's family may have any type.
    return json.dumps(value, indent=indent, default=str) + "\n"


def _of_known_format(record: Any, path: Path, line: int) -> Record:
    if isinstance(record, dict) and record.get("format") == FORMAT:
        return record
    _refuse_later_format(record, path, line)
    raise InputError(f"{path}:{line}: not a record of format {FORMAT}. {advice(path)}")


def refuse_later_format(path: Path) -> None:
    """Raise InputError if a later version wrote the JSON file `path`."""
    _refuse_later_format(_parsed(b"".join(_raw_lines(path))), path, 1)


def _refuse_later_format(record: Any, path: Path, line: int) -> None:
    found = record.get("format") if isinstance(record, dict) else None
    if isinstance(found, int) and found > FORMAT:
        raise InputError(
            f"{path}:{line}: a later version of feynbench wrote this, in format {found}. "
            f"This version reads format {FORMAT}. Upgrade feynbench, or use another folder."
        )


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        remedy = "The runs recorded so far are kept. Make room, then run the same command again."
        raise OSError(f"{path}: cannot write: {error.strerror}. {remedy}") from None
