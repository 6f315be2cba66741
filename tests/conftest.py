import gc
import os

from hypothesis import HealthCheck, settings

from support.needs import TARGETS, is_met

# The sweeps of tests that run side by side must not yield cores to each other.
os.environ["FEYNBENCH_CORE_GROUP"] = f"tests-{os.getpid()}"

# With all the toolkits imported, a full collection walks about a million objects that never die.
gc.set_threshold(50_000, 20, 20)

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_report_header():
    return [
        f"no {need} here: its tests are left to `make {target}`"
        for need, target in TARGETS.items()
        if not is_met(need)
    ]


def pytest_collection_modifyitems(config, items):
    runnable, left_out = [], []
    for item in items:
        needs = [mark.args[0] for mark in item.iter_markers("needs")]
        assert set(needs) <= set(TARGETS), f"{item.nodeid} needs something unknown"
        (runnable if all(map(is_met, needs)) else left_out).append(item)
    config.hook.pytest_deselected(items=left_out)
    items[:] = runnable


def pytest_collection_finish():
    gc.freeze()
