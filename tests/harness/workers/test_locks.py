import errno
import os
import subprocess
import sys
import tempfile
from contextlib import closing

import pytest

from feynbench.circuits import InputError
from feynbench.harness.recording import store
from feynbench.harness.workers.locks import LockHeldError, exclusive_lock
from feynbench.harness.workers.scratch import Scratch

DIE_HOLDING = """
import errno, fcntl, os, pathlib, sys
def refuse(*_):
    raise OSError(errno.ENOSYS, "no locks")
fcntl.flock = refuse
from feynbench.harness.workers.locks import exclusive_lock
with exclusive_lock(pathlib.Path(sys.argv[1])):
    os._exit(0)
"""


def refuse_flock(monkeypatch, number=errno.ENOSYS):
    def refuse(*_):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr("fcntl.flock", refuse)


@pytest.mark.parametrize("number", [0, errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP, errno.EINVAL])
def test_one_holder_at_a_time_and_nothing_is_left(tmp_path, monkeypatch, number):
    if number:
        refuse_flock(monkeypatch, number)
    for _ in range(2):
        with exclusive_lock(tmp_path / "lock", keep_file=False):
            for _ in range(2):
                with pytest.raises(LockHeldError), exclusive_lock(tmp_path / "lock"):
                    pass
    assert not any(tmp_path.iterdir())


def test_a_marker_also_keeps_out_a_host_that_has_flock(tmp_path, monkeypatch):
    refuse_flock(monkeypatch)
    with exclusive_lock(tmp_path / "lock"):
        monkeypatch.undo()
        with pytest.raises(LockHeldError), exclusive_lock(tmp_path / "lock"):
            pass


def test_the_markers_of_killed_processes_are_cleared(tmp_path, monkeypatch):
    refuse_flock(monkeypatch)
    lock = tmp_path / "feynbench-abandoned/.lock"
    lock.parent.mkdir()
    (lock.parent / f".locked-on-{os.uname().nodename}").touch()
    subprocess.run([sys.executable, "-c", DIE_HOLDING, lock], check=True)
    assert len(list(lock.parent.iterdir())) == 3
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with closing(Scratch()) as first, closing(Scratch()) as second:
        assert set(tmp_path.iterdir()) == {first.path, second.path}


def test_the_marker_of_another_host_is_named(tmp_path, monkeypatch):
    refuse_flock(monkeypatch)
    marker = tmp_path / "sweep.lock.node-7.0badb007.1.42.5.abcd"
    marker.touch()
    with pytest.raises(InputError, match=f"42 on node-7.*delete {marker}"), store.locked(tmp_path):
        pass
    marker.unlink()
    with store.locked(tmp_path):
        pass


def test_a_sweep_needs_no_flock(sweep, monkeypatch):
    refuse_flock(monkeypatch, errno.ENOLCK)
    frame = sweep("simulators: feynrank\nexperiments: [{family: qaoa, n: 4, p: 1}]")
    assert list(frame["status"]) == ["ok"]
