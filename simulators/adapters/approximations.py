"""The options with which a peer gives up exactness. Stored records are judged by these too.

A library's own default cutoffs do not count: they are there to remove rounding noise.
"""

from collections.abc import Mapping
from typing import Any

Options = Mapping[str, Any]

_AER_THRESHOLD = 1e-16
_DDSIM_TOLERANCE = 2.0**-42
_QUIMB_ATOL, _QUIMB_CUTOFF = 1e-12, 1e-10
_ROUNDING_NOISE = 1e-15
# With these, quimb applies its cutoff to the state, and not only to each gate's matrix.
_QUIMB_STATE_SPLITS = ("split", "reduce-split", "swap+split", "nonlocal", "auto-mps")
_COARSEST_PRINTING = 1e-3


def aer_approximates(options: Options, qubits: int) -> bool:
    """No cut of n qubits has more than 2^⌊n/2⌋ Schmidt coefficients, so a higher cap drops none."""
    cap = options.get("max_bond_dimension")
    is_capped = cap is not None and int(cap) < 1 << qubits // 2
    return is_capped or _exceeds(options.get("truncation_threshold"), _AER_THRESHOLD)


def ddsim_approximates(options: Options, qubits: int) -> bool:
    return _exceeds(options.get("tolerance"), _DDSIM_TOLERANCE)


def quimb_approximates(options: Options, qubits: int) -> bool:
    gate_opts = options.get("gate_opts") or {}
    cutoff = gate_opts.get("cutoff", _ROUNDING_NOISE if options.get("tuned") else _QUIMB_CUTOFF)
    splits_state = gate_opts.get("contract", options.get("gate_contract")) in _QUIMB_STATE_SPLITS
    return (
        _exceeds(gate_opts.get("max_bond"), 0)
        or _exceeds(cutoff, _ROUNDING_NOISE if splits_state else _QUIMB_CUTOFF)
        or _exceeds(options.get("simplify_atol"), _QUIMB_ATOL)
    )


def command_approximates(options: Options, qubits: int) -> bool:
    """Printing a few digits fewer is no approximation, although it gives an error bound."""
    return _exceeds(options.get("precision"), _COARSEST_PRINTING)


def _exceeds(value: Any, limit: float) -> bool:
    """`value` is as the config has it: absent, a number, or a number in quotes."""
    try:
        return float(value) > limit
    except (TypeError, ValueError):
        return False
