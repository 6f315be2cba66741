"""A temporary folder that is removed however its owner ends."""

import os
import platform
import shutil
import subprocess
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path

from feynbench.harness.workers.locks import LockHeldError, exclusive_lock

_PREFIX = "feynbench-"
_LOCK = ".lock"
# `read` returns once no process holds the other end of the pipe.
_JANITOR = 'trap "" HUP INT TERM; read -r _; command -p rm -rf -- "$0"'


class Scratch:
    """If the owner is killed, a shell that waits for its end removes the folder.

    If that shell is killed too, as with a whole batch job, the host's next `Scratch` does.
    """

    def __init__(self) -> None:
        # A lock may mean nothing to another host that shares the file system.
        host_flag = f".locked-on-{platform.node()}"
        _remove_abandoned(host_flag)
        self.path = Path(tempfile.mkdtemp(prefix=_PREFIX))
        self._lock = ExitStack()
        with suppress(OSError, LockHeldError):  # Unlocked, the folder never counts as abandoned.
            self._lock.enter_context(exclusive_lock(self.path / _LOCK))
            (self.path / host_flag).touch()
        read_end, self.descriptor = os.pipe()
        """A process that inherits this descriptor keeps the folder for as long as it lives."""
        self._janitor = subprocess.Popen(
            ["/bin/sh", "-c", _JANITOR, self.path],
            stdin=read_end,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        os.close(read_end)

    def close(self) -> None:
        """Remove the folder now."""
        self._lock.close()  # NFS and SMB cannot remove a folder with an open file.
        shutil.rmtree(self.path, ignore_errors=True)
        self._janitor.kill()
        self._janitor.wait()
        os.close(self.descriptor)


def _remove_abandoned(host_flag: str) -> None:
    for folder in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*"):
        with suppress(OSError, LockHeldError):  # Another kind of folder, or one that is in use.
            if folder.lstat().st_uid == os.getuid() and (folder / host_flag).exists():
                with exclusive_lock(folder / _LOCK):
                    pass  # Its owner has ended, and no other will come.
                shutil.rmtree(folder, ignore_errors=True)
