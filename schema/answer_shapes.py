"""What a stored number and a stored batch must look like. Each function is a `Shape`."""

from collections.abc import Mapping
from typing import Any

from feynbench.schema.shapes import COUNT, INTEGER, NUMBER, list_of, record

_CARTESIAN = record({"re": NUMBER, "im": NUMBER})
_POLAR = record({"log2_abs": NUMBER, "phase": NUMBER})
_BATCH = record(
    {"batch_size": COUNT, "batch_exponent": INTEGER}
    | dict.fromkeys(("batch_re", "batch_im"), list_of(NUMBER))
)


def number_shape(line: Mapping[str, Any]) -> str | None:
    # Without `log2_abs`, the cross-check would take the answer for zero.
    is_zero = not (line.get("re") or line.get("im")) and line.get("log2_abs") is None
    return _CARTESIAN(line) or (None if is_zero else _POLAR(line))


def batch_shape(line: Mapping[str, Any]) -> str | None:
    if fault := _BATCH(line):
        return fault
    if not 0 < len(line["batch_re"]) == len(line["batch_im"]) <= line["batch_size"]:
        return "the lengths of batch_re and batch_im do not fit batch_size"
    return None
