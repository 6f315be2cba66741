import os

import pytest

from feynbench.circuits import InputError
from feynbench.harness.recording.provenance import differences
from feynbench.harness.workers.cores import all_cores, usable_cores
from feynbench.harness.workers.memory import available_memory
from support.control_groups import fake_groups

needs_two = pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="needs two processors")
SWEEP = "limits: {memory: 200MB}\nsimulators: feynrank\nexperiments: [{family: qaoa, n: 4, p: 1}]\n"


@pytest.fixture
def container(tmp_path, monkeypatch):
    return lambda files: fake_groups(monkeypatch, tmp_path / "groups", "0::/", files)


def test_what_the_group_holds_is_not_available_but_its_cache_is(container):
    container({"memory.max": 1000, "memory.stat": "anon 300\nfile 500\nshmem 100"})
    assert available_memory() == 600


def test_less_than_one_core_still_runs_with_a_warning(container, caplog):
    container({"cpu.max": "50000 100000"})
    assert usable_cores() == 1
    all_cores(1)
    assert "CPU quota of this container or batch job is 0.5" in caplog.text


@needs_two
def test_a_quota_bounds_jobs_and_threads_and_is_recorded(container, sweep, caplog):
    container({"cpu.max": "150000 100000"})
    provenance = sweep(SWEEP, jobs=2).attrs["provenance"]
    assert (provenance["jobs"], provenance["cpu_quota"]) == (1, 1.5)
    assert "1 at a time, not 2" in caplog.text
    assert differences([provenance, {"cpu_count": os.cpu_count()}]) == ["cpu_quota 1.5 / none"]
    with pytest.raises(InputError, match=r"from 1 to 1 here, not 2: the CPU quota .* is 1\.5"):
        sweep(SWEEP + "threads: 2")
