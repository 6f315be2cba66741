import pytest

from feynbench.circuits import InputError
from feynbench.harness.config.units import parse_duration


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("1h30m", 5400),
        ("1 hour, 30 min", 5400),
        ("2m 0.5s", 120.5),
        ("1D0H1S", 86401),
        ("1e3s", 1000),
    ],
)
def test_a_duration_may_have_several_parts(text, seconds):
    assert parse_duration(text) == seconds


@pytest.mark.parametrize("text", ["30m1h", "1h1h", "1h30", "1h30x", "0h0m", "1h-30m"])
def test_parts_that_may_be_a_slip_are_refused(text):
    with pytest.raises(InputError, match="1h30m"):
        parse_duration(text)
