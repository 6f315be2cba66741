"""One process at a time, on any file system.

The lock is `flock`, which ends with its process. Where a file system has none, as some mounts of
Lustre, NFS and SMB, a process leaves a *marker* beside the lock file, whose name says who it is.
It has the lock if it then finds no marker of another living process.
"""

import errno
import fcntl
import os
import platform
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import Self
from uuid import uuid4

# SMB reports a lock that is taken as EACCES.
_TAKEN = (errno.EAGAIN, errno.EACCES)


class LockHeldError(Exception):
    """Another process has the lock."""

    def __init__(self, advice: str = "") -> None:
        super().__init__(advice)
        self.advice = advice
        """Sentences to append to a message, if the holder may have ended. Otherwise empty."""


@contextmanager
def exclusive_lock(path: Path, *, keep_file: bool = True) -> Iterator[None]:
    """Create the file `path` and hold it, or raise LockHeldError at once.

    The file must serve nothing else: on SMB, a lock bars all other reading and writing of it.
    """
    with ExitStack() as stack:
        file = stack.enter_context(path.open("ab"))
        has_flock = _try_flock(file.fileno())
        if not has_flock:
            marker = path.with_name(f"{path.name}.{_Holder.this_process()}.{uuid4().hex[:8]}")
            marker.touch(exist_ok=False)
            stack.callback(marker.unlink, missing_ok=True)
            _refuse_if_marked(path, own=marker)
        elif _is_same_file(file.fileno(), path):
            _refuse_if_marked(path, own=None)  # Another host may mount this without `flock`.
        else:
            raise LockHeldError  # Its holder removed it just now, and a third may have a new one.
        if not keep_file:
            stack.callback(path.unlink, missing_ok=True)
        yield


def _try_flock(descriptor: int) -> bool:
    """False if the file system cannot lock, which each says with an error of its own."""
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno in _TAKEN:
            raise LockHeldError from None
        return False
    return True


def _is_same_file(descriptor: int, path: Path) -> bool:
    try:
        return os.path.samestat(os.fstat(descriptor), path.stat())
    except FileNotFoundError:
        return False


def _refuse_if_marked(path: Path, own: Path | None) -> None:
    """Raise LockHeldError if another holder may be alive. Remove the markers of the dead."""
    pattern = re.compile(re.escape(path.name) + r"\.([\w-]*)\.(\w*)\.(\d*)\.(\d+)\.(\d*)\.\w+")
    for marker in path.parent.iterdir():
        if marker == own or not (name := pattern.fullmatch(marker.name)):
            continue
        holder = _Holder(*name.groups())
        is_alive = holder.is_alive()
        if is_alive is None:
            raise LockHeldError(
                f". It is process {holder.pid} on {holder.host}, which cannot be seen from here, "
                f"and the file system has no locks. If that process has ended, delete {marker}"
            )
        if is_alive:
            raise LockHeldError
        marker.unlink(missing_ok=True)


@dataclass(frozen=True)
class _Holder:
    """A process, told apart from any that gets its id later or elsewhere."""

    host: str
    boot: str
    pid_namespace: str
    pid: str
    started: str

    @classmethod
    def this_process(cls) -> Self:
        boot = namespace = ""
        with suppress(OSError):
            boot = Path("/proc/sys/kernel/random/boot_id").read_text()[:8]
            namespace = str(Path("/proc/self/ns/pid").stat().st_ino)
        host, pid = re.sub(r"[^\w-]", "_", platform.node()), str(os.getpid())
        return cls(host, boot, namespace, pid, _start_time(pid))

    def __str__(self) -> str:
        return ".".join(astuple(self))

    def is_alive(self) -> bool | None:
        """None for a process of another host or container."""
        here = self.this_process()
        if self.host == here.host and self.boot != here.boot:
            return False
        if (self.boot, self.pid_namespace) != (here.boot, here.pid_namespace) or not self.boot:
            return None
        return _start_time(self.pid) == self.started


def _start_time(pid: str) -> str:
    """In clock ticks since the boot. Empty if the process has ended."""
    try:
        state, *rest = Path("/proc", pid, "stat").read_bytes().rpartition(b")")[2].split()
    except (OSError, ValueError):
        return ""
    return "" if state == b"Z" else rest[18].decode()
