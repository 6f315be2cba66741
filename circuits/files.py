"""Circuit files: from a path, which may lead into an archive, to the reader of its format."""

import os
import re
from pathlib import Path

from feynbench.circuits.archives import read_content
from feynbench.circuits.circuit import Circuit
from feynbench.circuits.errors import InputError, unknown_name
from feynbench.circuits.formats.grcs import parse_grcs
from feynbench.circuits.formats.qasm.reader import UGate, parse_qasm
from feynbench.circuits.formats.qc import parse_qc
from feynbench.circuits.formats.real import parse_real
from feynbench.circuits.parameters import Parameters, warn_of_unused
from feynbench.circuits.public_data import fetch, is_public
from feynbench.circuits.text import decode

TEXT = "<string>"
_STARTS_LIKE_GRCS = re.compile(r"(?:\s|#.*|//.*)*+(?:[-+\d]|\Z)")
_STARTS_LIKE_QC = re.compile(r"(?:\s|#.*)*+(?:\.[a-z]|BEGIN\s)", re.IGNORECASE)
_ONLY_IN_REAL = re.compile(r"^[ \t]*\.(?:begin|variables)\b", re.IGNORECASE | re.MULTILINE)
_ONLY_IN_QUIPPER = re.compile(
    r"^[ \t]*(?:Inputs: *(?:none|\d+ *: *[QC]bit)|Q(?:Gate|Rot)\[\"|import +Quipper)", re.MULTILINE
)


def read_circuit(
    path: str | os.PathLike[str],
    *,
    parameters: Parameters | None = None,
    u_gate: UGate | None = None,
) -> Circuit:
    """Read a circuit from a file, a gzipped file, `archive.tar.gz/member` or `data:NAME`.

    The content decides the format, not the name. The other arguments are those of `load`.
    """
    (source, content), *others = _select(Path(path)).items()
    if others:
        raise InputError(
            f"{path}: this holds {len(others) + 1} circuits. "
            f"Choose one by adding its name to the path, as in '{source}'."
        )
    return parse_circuit(source, content, parameters=parameters, u_gate=u_gate)


def read_circuits(
    path: str | os.PathLike[str],
    *,
    parameters: Parameters | None = None,
    u_gate: UGate | None = None,
) -> list[tuple[str, Circuit]]:
    """Each circuit at `path`, with its name from `circuit_paths`."""
    return [
        (source, parse_circuit(source, content, parameters=parameters, u_gate=u_gate))
        for source, content in _select(Path(path)).items()
    ]


def circuit_paths(path: str | os.PathLike[str]) -> list[str]:
    """What to give `read_circuit` for each circuit at `path`, found without parsing any.

    That is `path` itself for a file, and `archive.tar.gz/member` for each member of an archive.
    Inside an archive, `path` may end in a folder, in a file name without its folder, or in a
    pattern such as `inst_4x4_10_*.txt`.
    """
    return list(_select(Path(path)))


def _file_of(path: Path) -> Path:
    """The archive that `path` leads into, or else `path`."""
    return next((parent for parent in path.parents if os.path.isfile(parent)), path)  # noqa: PTH113


def _select(path: Path) -> dict[str, bytes]:
    if is_public(path):
        return {str(path): content for content in _select(fetch(str(path))).values()}
    file = _file_of(path)
    content = read_content(file)
    wanted = path.relative_to(file).as_posix()
    if isinstance(content, bytes):
        if file != path:
            raise InputError(f"{path}: {file.name!r} is neither a folder nor an archive")
        return {str(path): content}
    content = {name: data for name, data in content.items() if not name.endswith(".inc")} or content
    names = list(content) if file == path else _matching(wanted, content)
    if not names:
        hint = unknown_name("member", wanted, list(content))
        raise InputError(f"{file}: {hint}")
    return {f"{file}/{name}": content[name] for name in names}


def _matching(wanted: str, members: dict[str, bytes]) -> list[str]:
    if wanted in members:
        return [wanted]
    return [name for name in members if name.startswith(f"{wanted}/") or Path(name).match(wanted)]


def parse_circuit(
    source: str, content: bytes, *, parameters: Parameters | None, u_gate: UGate | None
) -> Circuit:
    """The circuit in `content`, whatever its format. `source` is its path, or `TEXT`."""
    text = _text(source, content)
    try:
        return _parse_text(source, text, parameters, u_gate)
    except InputError:
        if (match := _ONLY_IN_QUIPPER.search(text)) is None:
            raise
    line = 1 + text.count("\n", 0, match.start())
    raise InputError(
        f"{source}:{line}: this is a Quipper circuit, a format that is not read. "
        "Convert it to OpenQASM, for example with PyZX."
    )


def _parse_text(
    source: str, text: str, parameters: Parameters | None, u_gate: UGate | None
) -> Circuit:
    if _STARTS_LIKE_GRCS.match(text):
        circuit = parse_grcs(text, source)
    elif _STARTS_LIKE_QC.match(text):
        circuit = (parse_real if _ONLY_IN_REAL.search(text) else parse_qc)(text, source)
    else:
        include = None if source == TEXT else _included
        return parse_qasm(text, source, parameters=parameters, u_gate=u_gate, include=include)
    warn_of_unused(parameters, (), source)
    return circuit


def _included(path: str) -> str:
    """The text of a file, or of an archive's member, that an OpenQASM file includes."""
    file = _file_of(Path(path))
    content = read_content(file) if os.path.isfile(file) else {}  # noqa: PTH113
    member = Path(path).relative_to(file).as_posix()
    found = (
        (content if member == "." else None) if isinstance(content, bytes) else content.get(member)
    )
    if found is None:
        raise InputError(f"there is no file {path!r}")
    return _text(path, found)


def _text(source: str, content: bytes) -> str:
    text = decode(content)
    if "\0" in text:
        raise InputError(
            f"{source}: not a text file. Expected OpenQASM, GRCS, qsim, .qc or .real text: "
            "plain, gzipped or in a .tar.gz archive."
        )
    return text
