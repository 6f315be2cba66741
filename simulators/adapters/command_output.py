"""Reading an amplitude, and a program's own timing, from what it printed."""

import math
import re
from decimal import Decimal, InvalidOperation, localcontext

from feynbench.circuits import InputError, unknown_name
from feynbench.simulators.amplitude import Amplitude
from feynbench.simulators.protocol import Result

GROUPS = ("amplitude", "re", "im", "time", "plan_s", "contract_s")

_UNSIGNED = r"(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?"
_PAIR = re.compile(rf"(?P<re>[+-]?{_UNSIGNED})(?:\s*,\s*|\s+)(?P<im>[+-]?{_UNSIGNED})")
_SUM = re.compile(rf"(?P<re>[+-]?{_UNSIGNED}(?=[+-]|$))?(?:(?P<im>[+-]?{_UNSIGNED})\*?(?:i|j|im))?")
_LARGEST_DECIMAL_EXPONENT = 999_999


def compile_pattern(pattern: str) -> re.Pattern[str]:
    """The regular expression, in which ^ and $ match at each line."""
    try:
        compiled = re.compile(pattern, re.MULTILINE)
    except re.error as error:
        raise InputError(f"command option pattern is no regular expression: {error}") from None
    for group in compiled.groupindex:
        if group not in GROUPS:
            raise InputError(f"command option pattern: {unknown_name('group', group, GROUPS)}")
    if ("amplitude" in compiled.groupindex) == ("re" in compiled.groupindex):
        raise InputError(
            "command option pattern needs either the group (?P<amplitude>...), "
            "or (?P<re>...) with an optional (?P<im>...)"
        )
    return compiled


def read_result(match: re.Match[str], precision: float) -> Result:
    """What the groups hold. The error bound is `precision` times the amplitude's magnitude."""
    groups = {name: text for name, text in match.groupdict().items() if text}
    if "amplitude" in groups:
        amplitude = parse_complex(groups["amplitude"])
    elif groups.keys() & {"re", "im"}:
        amplitude = _amplitude(groups.get("re"), groups.get("im"))
    else:
        raise InputError(f"the pattern found no number in {match[0][:200]!r}")
    plan_s, contract_s, own_s = (_seconds(groups.get(n)) for n in ("plan_s", "contract_s", "time"))
    return Result(
        amplitude,
        plan_s,
        own_s if contract_s is None else contract_s,
        precision * abs(complex(amplitude)),
        {} if own_s is None else {"reported_s": own_s},
    )


def parse_complex(text: str) -> Amplitude:
    """A number as Python, C++, Julia or a person prints it, even below the range of a double.

    >>> [complex(parse_complex(text)) for text in ("(0.5-0.25j)", "(0.5,-0.25)", "2e-1i")]
    [(0.5-0.25j), (0.5-0.25j), 0.2j]
    """
    bare = text.strip("()[] \t\r\n").lower()
    match = _PAIR.fullmatch(bare) or _SUM.fullmatch(re.sub(r"\s*([+-])\s*", r"\1", bare))
    if not (bare and match):
        raise InputError(f"the program printed {text[:200]!r}, which is not a complex number")
    return _amplitude(match["re"], match["im"])


def _amplitude(real: str | None, imag: str | None) -> Amplitude:
    parts = [_decimal(text or "0") for text in (real, imag)]
    size = max(part.adjusted() for part in parts if part) if any(parts) else 0
    exponent = round(size * math.log2(10)) if size < -300 else 0
    with localcontext(Emin=-2 * _LARGEST_DECIMAL_EXPONENT, Emax=2 * _LARGEST_DECIMAL_EXPONENT):
        scaled = [float(part / Decimal(2) ** exponent) for part in parts]
    return Amplitude(complex(*scaled), exponent)


def _seconds(text: str | None) -> float | None:
    if text is None:
        return None
    if not 0 <= (seconds := float(_decimal(text))) < math.inf:
        raise InputError(f"the program printed {text!r} as its time in seconds")
    return seconds


def _decimal(text: str) -> Decimal:
    try:
        number = Decimal(text.replace(" ", ""))
    except InvalidOperation:
        number = Decimal("nan")
    if not number.is_finite() or not -_LARGEST_DECIMAL_EXPONENT <= number.adjusted() <= 300:
        raise InputError(f"the program printed {text[:200]!r} where a finite number belongs")
    return number
