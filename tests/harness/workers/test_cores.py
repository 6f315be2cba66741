import os
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from threading import Barrier

import pytest

from feynbench.harness.workers.claims import Claims
from feynbench.harness.workers.cores import Cores, claim_cores, pinned
from feynbench.harness.workers.lookout import Lookout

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
    with closing(Claims()) as claims:
        yield claims


def test_sweeps_that_start_together_and_see_the_same_load_take_different_cores(two, monkeypatch):
    first_looks = [Barrier(2)] * 2

    def look(**_):
        if first_looks:
            first_looks.pop().wait(30)
        return [0.0] * (max(two) + 1)

    def start(claims):
        (cores,) = claim_cores(claims, 1)
        return cores.run

    monkeypatch.setattr("psutil.cpu_percent", look)
    with closing(Claims()) as a, closing(Claims()) as b, ThreadPoolExecutor(2) as threads:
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
    with closing(Claims()) as own:
        own.take(first)
        assert Lookout(cores).settle()
        assert os.sched_getaffinity(0) == {second}
        rival.take(second)
        lookout = Lookout(cores)
        assert not lookout.settle()
        assert os.sched_getaffinity(0) == {first}
        assert not lookout.has_seen_sharing
        rival.share(first)
        lookout = Lookout(cores)
        lookout.settle()
        assert lookout.has_seen_sharing
