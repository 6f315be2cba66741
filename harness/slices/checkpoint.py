"""A folder that keeps one question's plan and the sums of its finished parts.

Every file is written whole under another name, flushed to the disk and then renamed, so the
process may be killed at any moment.
"""

import hashlib
import json
import logging
import os
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from feynbench.circuits import InputError
from feynbench.harness.slices.division import Bits, Division
from feynbench.harness.slices.slice_tasks import PackedPlan
from feynbench.harness.slices.sums import PartialSum, SumTree
from feynbench.harness.workers.job import PackedCircuit
from feynbench.harness.workers.locks import LockHeldError, exclusive_lock
from feynbench.harness.workers.programs import SimulatorProgram, short_name

_log = logging.getLogger(__name__)

FORMAT = 2
"""Release 0.2 wrote format 1, which names no format and holds no rounding errors."""

_LOCK, _PLAN, _UNFINISHED = "checkpoint.lock", "plan", "checkpoint.partial"
_TO_REDO = "strings-to-redo"
_SUM = re.compile(r"parts-(\d+)-(\d+)")
_ARRAYS = {"values": "<c16", "remainders": "<c16", "log2_errors": "<f8"}
_ADVICE = "Give --checkpoint another folder, or delete this one."


@dataclass(frozen=True)
class Question:
    """All that decides the answer. Limits, threads and workers may change between attempts."""

    circuit: PackedCircuit
    bits: Bits
    program: SimulatorProgram

    def described(self) -> dict[str, str]:
        is_pattern = isinstance(self.bits, str)
        listed = f"list {_digest(' '.join(self.bits).encode())[:20]}"
        return {
            "circuit": self.circuit.digest,
            "bits": str(self.bits) if is_pattern else listed,
            "simulator": short_name(self.program.name),
            "options": self.program.options_json,
        }


@contextmanager
def open_checkpoint(folder: Path, question: Question) -> Iterator["Checkpoint"]:
    """Create `folder` if need be, and keep other processes out of it."""
    with ExitStack() as stack:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            names = {path.name for path in folder.iterdir()}
            if names and _LOCK not in names:
                raise InputError(
                    f"{folder}: this is no checkpoint, and it is not empty. "
                    "Give --checkpoint a new folder."
                )
            stack.enter_context(exclusive_lock(folder / _LOCK))
        except LockHeldError as held:
            raise InputError(
                f"{folder}: another process is using this checkpoint{held.advice}"
            ) from None
        except OSError as error:
            cause = "it is a file" if isinstance(error, FileExistsError) else error.strerror
            raise InputError(f"{folder}: cannot keep a checkpoint there: {cause}") from None
        yield Checkpoint(folder, question)


class Checkpoint:
    """Each file has a line with its checksum, a line of JSON, and then its data."""

    def __init__(self, folder: Path, question: Question) -> None:
        self.folder, self._question = folder, question
        self._plan_checksum = ""
        self._is_format_1 = False
        self._spans: set[range] = set()

    def read_division(self) -> Division | None:
        """The plan, if there is one. InputError if it is that of another question."""
        if not (self.folder / _PLAN).exists():
            return None
        try:
            self._plan_checksum, facts, data = self._read(_PLAN)
        except ValueError:
            raise InputError(f"{self.folder / _PLAN}: the file is damaged. {_ADVICE}") from None
        self._is_format_1 = "format" not in facts
        if facts.get("format", 1) > FORMAT:
            raise InputError(
                f"{self.folder}: a later release of feynbench wrote this checkpoint, in format "
                f"{facts['format']}, and this one reads formats up to {FORMAT}. Upgrade feynbench, "
                "or give --checkpoint another folder."
            )
        for key, now in self._question.described().items():
            if (then := facts["question"].get(key)) != now:
                cause = "another circuit" if key == "circuit" else f"{key} {then}, not {now}"
                raise InputError(
                    f"{self.folder}: this is the checkpoint of another question, "
                    f"with {cause}. {_ADVICE}"
                )
        plan = PackedPlan(
            data,
            facts["slices"],
            facts["predicted_s"],
            facts["predicted_bytes"],
            facts.get("covers_list", False),
        )
        sizes = facts["memory_bytes"], facts.get("planning_bytes", 0)
        return Division(plan, self._question.bits, facts["parts"], *sizes)

    def write_division(self, division: Division) -> None:
        plan = division.plan
        facts = {
            "format": FORMAT,
            "question": self._question.described(),
            "slices": plan.slices,
            "parts": division.parts,
            "predicted_s": plan.predicted_s,
            "predicted_bytes": plan.predicted_bytes,
            "covers_list": plan.covers_list,
            "memory_bytes": division.memory_bytes,
            "planning_bytes": division.planning_bytes,
        }
        self._plan_checksum = self._write(_PLAN, facts, plan.data)

    def read_sums(self, tree: SumTree) -> None:
        """Put the finished parts into `tree`. Those of a damaged file will be done again."""
        names = (_SUM.fullmatch(path.name) for path in self.folder.iterdir())
        spans = [range(int(name[1]), int(name[2])) for name in names if name]
        for span in sorted(spans, key=len, reverse=True):
            # A kill can fall between writing a sum and removing the two that it replaces.
            if not any(span.start in kept for kept in self._spans) and (sum_ := self._sum(span)):
                self._spans.add(span)
                tree.add(sum_)
            else:
                (self.folder / _name(span)).unlink()

    def strings_to_redo(self, division: Division, tree: SumTree) -> list[int]:
        """The strings of a list that release 0.2 left half done. Call it before any new sum.

        Each string's graph is reduced anew, and this release may number its slices differently.
        """
        if not self._is_format_1 or isinstance(division.bits, str):
            return []
        if not (self.folder / _TO_REDO).exists():
            self._write(_TO_REDO, {"strings": division.strings_partly_in(tree.sums)}, b"")
        try:
            return list(self._read(_TO_REDO)[1]["strings"])
        except ValueError:
            raise InputError(f"{self.folder / _TO_REDO}: the file is damaged. {_ADVICE}") from None

    def write_sum(self, new: PartialSum) -> None:
        """Keep `new` in place of the sums that it includes."""
        names = ("exponent", "error_bound", "work_s", "details", "shared_error")
        facts = {name: getattr(new, name) for name in names} | {"of": self._identity(new.span)}
        arrays = {name: getattr(new, name) for name in _ARRAYS if getattr(new, name) is not None}
        facts["arrays"] = {name: len(array) for name, array in arrays.items()}
        data = b"".join(array.astype(_ARRAYS[name]).tobytes() for name, array in arrays.items())
        self._write(_name(new.span), facts, data)
        replaced = {span for span in self._spans if span.start in new.span}
        for span in replaced:
            (self.folder / _name(span)).unlink(missing_ok=True)
        self._spans = self._spans - replaced | {new.span}

    def _sum(self, span: range) -> PartialSum | None:
        try:
            _, facts, data = self._read(_name(span))
            if facts.pop("of", None) == self._identity(span):
                lengths = facts.pop("arrays", {"values": len(data) // 16})
                return PartialSum(span, **_arrays_in(data, lengths), **facts)
            fault = "belongs to another plan"
        except ValueError:
            fault = "is damaged"
        _log.warning("Warning: %s %s. Its slices are done again.", self.folder / _name(span), fault)
        return None

    def _identity(self, span: range) -> list[Any]:
        return [self._plan_checksum, span.start, span.stop]

    def _read(self, name: str) -> tuple[str, dict[str, Any], bytes]:
        checksum, _, content = (self.folder / name).read_bytes().partition(b"\n")
        if checksum.decode() != _digest(content):
            raise ValueError(name)
        facts, _, data = content.partition(b"\n")
        return checksum.decode(), json.loads(facts), data

    def _write(self, name: str, facts: dict[str, Any], data: bytes) -> str:
        content = json.dumps(facts, default=str).encode() + b"\n" + data
        checksum, unfinished = _digest(content), self.folder / _UNFINISHED
        try:
            with unfinished.open("wb") as file:
                file.writelines([checksum.encode(), b"\n", content])
                file.flush()
                os.fsync(file)
            unfinished.replace(self.folder / name)
        except OSError as error:
            raise OSError(f"{self.folder / name}: cannot write it: {error.strerror}") from None
        return checksum


def _arrays_in(data: bytes, lengths: dict[str, int]) -> dict[str, Any]:
    arrays, offset = {}, 0
    for name, length in lengths.items():
        stored = np.frombuffer(data, _ARRAYS[name], length, offset)
        arrays[name] = stored.astype(stored.dtype.newbyteorder("="))
        offset += stored.nbytes
    return arrays


def _name(span: range) -> str:
    return f"parts-{span.start}-{span.stop}"


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
