"""The two meanings of `U`, `u2` and `u3`, and noticing where they give other probabilities.

The specification of OpenQASM 3 gives these gates another global phase than Qiskit does. Under a
control that phase is relative. So unless the user has chosen, each of them is followed by a note of
the difference, and a control turns a note into a doubt. Both are gates on no qubit, which the
reader removes in the end.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from feynbench.circuits.gates import Gate
from feynbench.circuits.periods import angle_sum

_GAP = "note of U's phase"
DOUBT = "doubt of U's phase"
NOTES = (_GAP, DOUBT)

GAPS: dict[str, Callable[..., float]] = {
    "U": lambda theta, phi, lam: theta / 2,
    "u2": lambda phi, lam: -angle_sum(phi, lam) / 2,
    "u3": lambda theta, phi, lam: -angle_sum(phi, lam) / 2,
}
"""γ such that the specification's gate is e^(iγ) times Qiskit's."""

WARNING = (
    "U, u2 or u3 stands under a control or a fractional power, where Qiskit's matrix and that of "
    "the OpenQASM 3 specification can give different probabilities. Qiskit's is used. Choose with "
    "--u-gate qiskit or --u-gate specification, or with 'u_gate' in a sweep or in Python."
)


class Noted(NamedTuple):
    """Real gates, and what their notes say."""

    gates: list[Gate]
    gap: float = 0.0
    has_doubt: bool = False

    def flat(self) -> list[Gate]:
        gap = [Gate(_GAP, (), (self.gap,))] if self.gap else []
        return [*self.gates, *gap, *([Gate(DOUBT, ())] if self.has_doubt else [])]


def noted(gates: Iterable[Gate]) -> Noted:
    real, gap, has_doubt = [], 0.0, False
    for gate in gates:
        if gate.name == _GAP:
            gap += gate.params[0]
        elif gate.name == DOUBT:
            has_doubt = True
        else:
            real.append(gate)
    return Noted(real, gap, has_doubt)
