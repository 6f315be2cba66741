import os

from hypothesis import HealthCheck, settings

# The sweeps of tests that run side by side must not yield cores to each other.
os.environ["FEYNBENCH_CORE_GROUP"] = f"tests-{os.getpid()}"

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")
