"""Which processors the sweeps on this machine have taken.

A reservation is a name in Linux's abstract socket namespace. Only one process can hold a name, all
users see it, it needs no file, and it ends with its process, even after `kill -9`. Nothing listens
on it.
"""

import errno
import os
import re
import socket
from contextlib import suppress
from pathlib import Path
from uuid import uuid4

GROUP_VARIABLE = "FEYNBENCH_CORE_GROUP"
"""Sweeps avoid each other's cores only if they have the same value here, as they do by default."""


class CoreReservations:
    """The processors that one sweep holds, until `close`."""

    def __init__(self) -> None:
        self._sockets: list[socket.socket] = []

    def take(self, cpu: int) -> bool:
        """False if another sweep holds `cpu`."""
        return self._bind(f"{_prefix()}{cpu}")

    def share(self, cpu: int) -> None:
        """Let the sweep that holds `cpu` see that it is not alone there."""
        self._bind(f"{_prefix()}{cpu}+{uuid4().hex}")

    def close(self) -> None:
        while self._sockets:
            self._sockets.pop().close()

    def _bind(self, name: str) -> bool:
        holder = socket.socket(socket.AF_UNIX, socket.SOCK_STREAM)
        try:
            holder.bind(f"\0{name}")
        except OSError as error:
            holder.close()
            return error.errno != errno.EADDRINUSE  # A sandbox may forbid reservations altogether.
        self._sockets.append(holder)
        return True


def reserved_processors() -> list[int]:
    """Each processor, once for every sweep that runs on it, this one included."""
    with suppress(OSError):
        names = Path("/proc/net/unix").read_text(errors="replace")
        found = set(re.findall(rf"@{re.escape(_prefix())}(\d+)(\S*)", names))
        return [int(cpu) for cpu, _ in found]
    return []


def _prefix() -> str:
    return f"feynbench-core:{os.environ.get(GROUP_VARIABLE, '')[:40]}:"
