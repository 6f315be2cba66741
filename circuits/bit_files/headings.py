"""What the name of a column says that it holds."""

import re
from enum import Enum


class Role(Enum):
    BITS = (
        r"((measured|output|sampled?)?bit|binary)?str(ing)?s?|bits|outcomes?|(basis)?states?"
        r"|samples?|measurements?|memory|results?|readouts?"
    )
    COUNT = (
        r"(shot|measurement|sample)?counts?|cnt|n|occurr?ences?|multiplicity|hits|times"
        r"|(n|num|number|numberof)?shots|num(ber)?(of)?occurr?ences"
    )
    INDEX = r"|unnamed0|i|id|idx|index|no|row|rep(etition)?|shot(id|index|no|number)?"
    FREQUENCY = r"freq|frequency|frequencies"
    """A count if it is a whole number."""


def role_of(name: str) -> Role | None:
    """None for any other name.

    >>> role_of("Bit string").name, role_of("n_shots").name, role_of("energy")
    ('BITS', 'COUNT', None)
    """
    letters = re.sub(r"[\W_]", "", name.lower())
    return next((role for role in Role if re.fullmatch(role.value, letters)), None)
