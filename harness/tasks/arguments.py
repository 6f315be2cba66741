"""Checking the types of a function's arguments."""

from numbers import Integral


def whole_number(name: str, value: object) -> int:
    """`value` as an int. NumPy's integers and 1e4 are whole numbers, and True is none."""
    if isinstance(value, Integral | float) and not isinstance(value, bool) and value % 1 == 0:
        return int(value)
    raise TypeError(f"{name} is a whole number, not {value!r}")


def bits_text(bits: object, example: str) -> str:
    if not isinstance(bits, str):
        raise TypeError(
            f"bits is a string with one character for each qubit, such as {example}, "
            f"not {type(bits).__name__}"
        )
    return bits
