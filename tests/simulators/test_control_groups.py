from functools import cache

import pytest

from feynbench.simulators import Resources, memory
from feynbench.simulators.control_groups import cpu_quotas, memory_limits
from support.control_groups import fake_groups

V1 = "4:memory:/job/step\n3:cpu,cpuacct:/job/step\n2:cpuset:/\n0::/"
GB = 10**9


def v1_files(memory_folder, cpu_folder):
    return {
        f"{memory_folder}/memory.limit_in_bytes": GB,
        f"{cpu_folder}/cpu.cfs_quota_us": 75000,
        f"{cpu_folder}/cpu.cfs_period_us": 50000,
    }


LAYOUTS = {
    "v2 container": ("0::/", {"memory.max": GB, "cpu.max": "150000 100000"}),
    "v2 parent": (
        "0::/job/step",
        {"job/memory.high": GB, "job/memory.max": 2 * GB, "job/cpu.max": "150000 100000"}
        | {"job/step/memory.max": "max", "job/step/cpu.max": "max 100000"},
    ),
    "v1 parent": (V1, v1_files("memory/job", "cpu,cpuacct/job")),
    "v1 container": (V1, v1_files("memory", "cpu,cpuacct")),
    "v1 hidden parent": (
        V1,
        v1_files("unused", "cpu,cpuacct")
        | {"memory/memory.stat": f"hierarchical_memory_limit {GB}"},
    ),
    "v1 mounted elsewhere": (V1, v1_files("m m/step", "c/step")),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_limits_are_found(layout, tmp_path, monkeypatch):
    mounts = (
        f"1 0 0:1 /job {tmp_path}/m\\040m rw shared:1 - cgroup cgroup rw,memory\n"
        f"2 0 0:2 /job {tmp_path}/c rw - cgroup cgroup rw,cpu,cpuacct"
    )
    fake_groups(monkeypatch, tmp_path, *LAYOUTS[layout], mounts)
    assert list(memory_limits().values()) == [(GB, 0)]
    assert list(cpu_quotas().values()) == [1.5]


@pytest.mark.parametrize(
    ("own", "files"),
    [
        ("", {}),
        ("nonsense", {}),
        ("0::/", {"memory.max": "", "cpu.max": "100000 0"}),
        ("0::/../other", {"memory.max": GB, "cpu.max": "1 1"}),
        (
            V1,
            v1_files("memory", "cpu,cpuacct")
            | {"memory/memory.limit_in_bytes": 2**63 - 4096, "cpu,cpuacct/cpu.cfs_quota_us": -1},
        ),
    ],
)
def test_no_limit(own, files, tmp_path, monkeypatch):
    fake_groups(monkeypatch, tmp_path, own, files)
    assert memory_limits() == cpu_quotas() == {}


def test_an_engine_stays_within_the_group_which_is_read_once(tmp_path, monkeypatch):
    fake_groups(monkeypatch, tmp_path, *LAYOUTS["v2 container"])
    monkeypatch.setattr(memory, "_group_limit_bytes", cache(memory._group_limit_bytes.__wrapped__))
    monkeypatch.setattr(memory, "_resident_bytes", lambda: -memory._MARGIN_BYTES)
    assert memory.spare_bytes(Resources()) == 0.75 * GB
    (tmp_path / "memory.max").unlink()
    assert memory.spare_bytes(Resources(memory_bytes=8 * GB)) == GB
    assert memory.spare_bytes(Resources(memory_bytes=GB // 2)) == GB // 2
