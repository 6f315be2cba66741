"""Any program as a simulator: it gets a file and arguments, never a shell."""

import re
import shutil
import subprocess
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import ClassVar

from feynbench.circuits import Circuit, InputError, unknown_name, write_grcs, write_qasm
from feynbench.simulators.adapters.approximations import command_approximates
from feynbench.simulators.adapters.command_output import compile_pattern, read_result
from feynbench.simulators.adapters.options import check_number
from feynbench.simulators.protocol import Resources, Result, UnsupportedError

PLACEHOLDERS = ("circuit", "bits", "reversed_bits", "qubits", "threads", "memory_mb")
_PLACEHOLDER = re.compile(r"\{\{|\}\}|\{(\w+)\}")
_WRITERS = {"qasm": write_qasm, "grcs": write_grcs}
_CHUNK_BYTES = 1 << 16
# A program that floods its output must not fill the run's memory through us.
_CHUNKS_KEPT = 16
_SHOWN_CHARACTERS = 300


@dataclass(frozen=True)
class Command:
    """Run `argv` once for each amplitude, and search its standard output for `pattern`."""

    argv: Sequence[str]
    pattern: str
    format: str = "qasm"
    precision: float = 0.0
    """The relative error of the printed amplitude: 5e-6 for six significant digits."""

    derives_outcomes: ClassVar[bool] = False

    def __post_init__(self) -> None:
        is_list = isinstance(self.argv, list | tuple) and self.argv
        if not (is_list and all(type(argument) in (str, int, float) for argument in self.argv)):
            raise InputError(
                "command option argv must be a list of the program and its arguments, as in "
                f"[./simulate, '{{circuit}}'] with the quotes, not {self.argv!r}"
            )
        object.__setattr__(self, "argv", tuple(map(str, self.argv)))
        for name in sorted(self._placeholders().difference(PLACEHOLDERS)):
            fault = unknown_name("placeholder", name, PLACEHOLDERS)
            raise InputError(f"command option argv: {fault}")
        if "circuit" not in self._placeholders():
            raise InputError("command option argv needs '{circuit}', the circuit's file")
        if not isinstance(self.pattern, str):
            raise InputError(f"command option pattern must be text, not {self.pattern!r}")
        compile_pattern(self.pattern)
        if str(self.format) not in _WRITERS:
            raise InputError(unknown_name("command format", str(self.format), _WRITERS))
        check_number("command option precision", self.precision)
        if shutil.which(self.argv[0]) is None:
            raise InputError(
                f"command option argv: no program {self.argv[0]!r} that can be run. Give its "
                "path, as in '{here}/program', and check that it is executable."
            )

    def amplitude(self, circuit: Circuit, bits: str, resources: Resources) -> Result:
        if "1" in bits and not self._placeholders() & {"bits", "reversed_bits"}:
            raise UnsupportedError("argv has no '{bits}', so only the all-zero output can be asked")
        with TemporaryDirectory(prefix="feynbench-") as folder:
            file = Path(folder, "circuit.txt" if self.format == "grcs" else "circuit.qasm")
            file.write_text(self._text(circuit))
            start = perf_counter()
            output = _output_of(self._arguments(file, bits, resources))
            process_s = perf_counter() - start
        match = compile_pattern(self.pattern).search(output)
        if match is None:
            ending = output[-_SHOWN_CHARACTERS:]
            raise InputError(f"the pattern is not in the program's output, which ends {ending!r}")
        result = read_result(match, self.precision or 0)
        details = {**result.details, "process_s": process_s}
        if self.precision:
            details["approximate"] = command_approximates(vars(self), circuit.num_qubits)
        return replace(result, details=details)

    def _placeholders(self) -> set[str]:
        return {name for argument in self.argv for name in _PLACEHOLDER.findall(argument) if name}

    def _arguments(self, file: Path, bits: str, resources: Resources) -> list[str]:
        memory_mb = (resources.memory_bytes or 0) // 10**6
        given = (file, bits, bits[::-1], len(bits), resources.threads, memory_mb)
        values = dict(zip(PLACEHOLDERS, map(str, given), strict=True))
        return [
            _PLACEHOLDER.sub(lambda found: values[found[1]] if found[1] else found[0][0], argument)
            for argument in self.argv
        ]

    def _text(self, circuit: Circuit) -> str:
        try:
            return _WRITERS[self.format](circuit)
        except InputError as error:
            raise UnsupportedError(str(error)) from None


def _output_of(arguments: list[str]) -> str:
    """The end of the program's standard output. Its standard error goes where ours does."""
    with subprocess.Popen(arguments, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE) as process:
        assert process.stdout
        read = process.stdout.read
        chunks = deque(iter(lambda: read(_CHUNK_BYTES), b""), maxlen=_CHUNKS_KEPT)
    output = b"".join(chunks).decode(errors="replace").replace("\r\n", "\n")
    if code := process.returncode:
        how = f"was killed by signal {-code}" if code < 0 else f"exited with status {code}"
        ending = f"; its output ends {output[-_SHOWN_CHARACTERS:]!r}" if output else ""
        raise InputError(f"{Path(arguments[0]).name} {how}{ending}")
    return output
