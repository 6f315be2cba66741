"""The bytes in a plain file, a gzipped file or a tar archive, read within the limits."""

import gzip
import re
import tarfile
import zlib
from functools import lru_cache
from io import BytesIO
from pathlib import Path, PurePosixPath

from feynbench.circuits.errors import InputError
from feynbench.circuits.limits import MAX_ARCHIVE_MEMBERS, MAX_FILE_BYTES
from feynbench.circuits.streams import CHUNK_BYTES, GZIP_MAGIC, read_within_limit

_TAR = re.compile(rb".{257}ustar[\0 ]", re.DOTALL)
_NO_CIRCUIT = re.compile(r"(^|/)(\.|__MACOSX/|(README|LICEN[CS]E|COPYING)(\.\w+)?$)", re.IGNORECASE)


def read_content(path: Path) -> bytes | dict[str, bytes]:
    """The decompressed bytes of a file, or of each member of an archive, by name."""
    try:
        with path.open("rb") as file:
            _check_length(path.stat().st_size)
            data = read_within_limit(file, _check_length)
        return _unpack(data) if data.startswith(GZIP_MAGIC) or _TAR.match(data) else data
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (gzip.BadGzipFile, EOFError, zlib.error, tarfile.TarError) as error:
        raise InputError(f"{path}: the file is damaged or cut short: {error}") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(f"{path}: cannot read the file: {cause}") from None


def _check_length(num_bytes: int, member: str = "") -> None:
    if num_bytes > MAX_FILE_BYTES:
        cause = f"too large with its member {member!r}" if member else "too large"
        raise InputError(f"{cause}: the limit is {MAX_FILE_BYTES:,} bytes, after decompression")


def _decompress(data: bytes) -> bytes:
    if not data.startswith(GZIP_MAGIC):
        return data
    return read_within_limit(gzip.GzipFile(fileobj=BytesIO(data)), _check_length)


class _Decompressed(gzip.GzipFile):
    """Refuses to read past the limit. tarfile reads as long a name as a header announces."""

    def read(self, size: int | None = -1) -> bytes:
        _check_length(self.tell() + (size or 0) - CHUNK_BYTES)
        return super().read(size)


@lru_cache(1)  # A sweep reads the members of one archive one after the other.
def _unpack(packed: bytes) -> bytes | dict[str, bytes]:
    file = BytesIO(packed)
    stream = _Decompressed(fileobj=file) if packed.startswith(GZIP_MAGIC) else file
    is_archive = _TAR.match(stream.read(tarfile.BLOCKSIZE))
    stream.seek(0)
    if not is_archive:
        return read_within_limit(stream, _check_length)
    members: dict[str, bytes] = {}
    total = 0
    with tarfile.open(fileobj=stream, mode="r:") as archive:
        for count, member in enumerate(archive, start=1):
            if count > MAX_ARCHIVE_MEMBERS:
                raise InputError(f"too many members: the limit is {MAX_ARCHIVE_MEMBERS:,}")
            name = str(PurePosixPath(member.name)).lstrip("/")
            # Refuse a large member by its header: even skipping it would decompress it.
            _check_length(max(total, member.offset_data) + member.size, name)
            if member.isdir() or _NO_CIRCUIT.search(name):
                continue
            content = archive.extractfile(member) if member.isfile() else None
            if content is None:
                raise InputError(f"the member {name!r} is a link or a device, not a file")
            members[name] = _decompress(content.read())
            total += len(members[name])
            _check_length(total, name)
        # tarfile takes a damaged header for the end of the archive.
        stream.seek(archive.offset)
        if read_within_limit(stream, _check_length).strip(b"\0"):
            raise tarfile.ReadError("a member's header cannot be read")
    if not members:
        raise InputError("the archive holds no circuit files")
    return {name: members[name] for name in sorted(members, key=_numbers_by_value)}


def _numbers_by_value(name: str) -> list[str]:
    """A sort key that puts `inst_4x4_9_0.txt` before `inst_4x4_10_0.txt`."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name)]
