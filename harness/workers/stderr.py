"""The end of another process's standard error."""

import os
from contextlib import suppress

_KEPT_BYTES = 2000


class StderrTail:
    """A pipe of which only the end is kept, so that a flood fills neither memory nor disk."""

    def __init__(self) -> None:
        self._read_end, self.write_end = os.pipe()
        os.set_blocking(self._read_end, False)
        self._tail = b""

    def fileno(self) -> int:
        return self._read_end

    def drain(self) -> str:
        """Empty the pipe, and return the end of all that was written so far."""
        with suppress(BlockingIOError):
            self._tail = (self._tail + os.read(self._read_end, 1 << 20))[-_KEPT_BYTES:]
        return self._tail.decode(errors="replace").strip()

    def close(self) -> None:
        os.close(self._read_end)
        os.close(self.write_end)
