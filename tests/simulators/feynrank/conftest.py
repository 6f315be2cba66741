import pytest


@pytest.fixture
def limit_array(monkeypatch):
    """Set the bytes that the contraction may allocate, whatever this process holds."""
    target = "feynbench.simulators.feynrank.engine.spare_bytes"
    return lambda size: monkeypatch.setattr(target, lambda _: size)
