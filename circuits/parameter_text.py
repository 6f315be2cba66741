"""A parameter's value as the command line and a sweep give it."""

from feynbench.circuits.errors import InputError


def parse_parameter(text: str) -> tuple[str, float]:
    """The name and the value in `NAME=VALUE`. The value may be an expression, as in OpenQASM.

    >>> parse_parameter("theta = pi/4")
    ('theta', 0.7853981633974483)
    """
    from feynbench.circuits.formats.qasm.syntax import parse_number

    name, _, value = (part.strip() for part in text.partition("="))
    if not name or not value:
        raise InputError(f"expected a parameter as NAME=VALUE, such as theta=0.5, not {text!r}")
    try:
        return name, parse_number(value)
    except InputError:
        raise InputError(
            f"the parameter {name!r} needs a real number such as 0.5 or pi/4, not {value!r}"
        ) from None
