import os
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from threading import Barrier

import pytest

from feynbench.harness.workers.core_reservations import CoreReservations
from feynbench.harness.workers.cores import Cores, pinned, reserve_cores
from feynbench.harness.workers.watcher_placement import WatcherPlacement

pytestmark = pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="needs two processors")
SWEEP = """
limits: {memory: 200MB}
simulators: fake
experiments: [{family: lrw_iqp, n: 4, k: 2}]
"""


@pytest.fixture
def two():
    processors = frozenset(sorted(os.sched_getaffinity(0))[:2])
    with pinned(processors):
        yield processors


@pytest.fixture
def rival():
    with closing(CoreReservations()) as reservations:
        yield reservations


def test_sweeps_that_start_together_and_see_the_same_load_take_different_cores(two, monkeypatch):
    first_looks = [Barrier(2)] * 2

    def look(**_):
        if first_looks:
            first_looks.pop().wait(30)
        return [0.0] * (max(two) + 1)

    def start(reservations):
        (cores,) = reserve_cores(reservations, 1)
        return cores.run

    monkeypatch.setattr("psutil.cpu_percent", look)
    with (
        closing(CoreReservations()) as a,
        closing(CoreReservations()) as b,
        ThreadPoolExecutor(2) as threads,
    ):
        assert frozenset.union(*threads.map(start, (a, b))) == two


def test_a_sweep_keeps_off_the_core_of_another(sweep, two, rival, caplog):
    assert rival.take(max(two))
    assert list(sweep(SWEEP, jobs=2)["cpu"]) == [min(two)]
    assert "1 at a time, not 2. Another sweep has the other cores." in caplog.text
    assert "shares its cores" not in caplog.text


def test_a_sweep_that_must_share_says_so_and_records_it(sweep, two, rival, caplog, tmp_path):
    assert all(map(rival.take, two))
    assert list(sweep(SWEEP)["status"]) == ["ok"]
    assert caplog.text.count("shares its cores with another sweep") == 1
    assert "shared with another sweep" in (tmp_path / "out/provenance.json").read_text()


def test_the_first_sweep_notices_a_second(two, rival):
    first, second = sorted(two)
    cores = Cores(frozenset({first}), frozenset({second}))
    with closing(CoreReservations()) as own:
        own.take(first)
        assert WatcherPlacement(cores).settle()
        assert os.sched_getaffinity(0) == {second}
        rival.take(second)
        placement = WatcherPlacement(cores)
        assert not placement.settle()
        assert os.sched_getaffinity(0) == {first}
        assert not placement.has_seen_sharing
        rival.share(first)
        placement = WatcherPlacement(cores)
        placement.settle()
        assert placement.has_seen_sharing
