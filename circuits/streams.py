"""Reading a stream whose length is not known beforehand, such as a decompressed file."""

import gzip
from collections.abc import Callable
from io import BytesIO
from typing import IO

GZIP_MAGIC = b"\x1f\x8b"
CHUNK_BYTES = 2**20


def read_within_limit(
    stream: IO[bytes] | gzip.GzipFile, check_length: Callable[[int], None]
) -> bytes:
    """All of `stream`. `check_length` gets the length so far after each chunk, and may refuse."""
    content = BytesIO()
    while chunk := stream.read(CHUNK_BYTES):
        check_length(content.tell() + len(chunk))
        content.write(chunk)
    return content.getvalue()
