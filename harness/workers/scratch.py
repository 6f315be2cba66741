"""A temporary folder that is removed however its owner ends."""

import fcntl
import os
import platform
import shutil
import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path

_PREFIX = "feynbench-"
# `read` returns once no process holds the other end of the pipe.
_JANITOR = 'trap "" HUP INT TERM; read -r _; command -p rm -rf -- "$0"'


class Scratch:
    """If the owner is killed, a shell that waits for its end removes the folder.

    If that shell is killed too, as with a whole batch job, the host's next `Scratch` does.
    """

    def __init__(self) -> None:
        # A lock may mean nothing to another host that shares the file system.
        lock_name = f".lock-{platform.node()}"
        _remove_abandoned(lock_name)
        self.path = Path(tempfile.mkdtemp(prefix=_PREFIX))
        self._lock = (self.path / ".lock").open("w")
        with suppress(OSError):  # Without locks, the folder never counts as abandoned.
            fcntl.flock(self._lock, fcntl.LOCK_EX)
            (self.path / ".lock").rename(self.path / lock_name)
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
        shutil.rmtree(self.path, ignore_errors=True)
        self._janitor.kill()
        self._janitor.wait()
        os.close(self.descriptor)
        self._lock.close()


def _remove_abandoned(lock_name: str) -> None:
    for folder in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*"):
        with suppress(OSError):  # Another kind of folder, or one that is in use.
            if folder.lstat().st_uid == os.getuid():
                with (folder / lock_name).open("r+") as lock:
                    fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    shutil.rmtree(folder, ignore_errors=True)
