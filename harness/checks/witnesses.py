"""Which simulators may weigh another's shots. Only one that is known to be exact."""

from collections.abc import Sequence
from typing import NamedTuple

from feynbench.harness.checks.accuracy import Line, is_approximate
from feynbench.harness.checks.comparison import CheckedCase
from feynbench.harness.checks.referee import Referee, is_cheap
from feynbench.harness.ids import short_hash
from feynbench.harness.workers.job import Program
from feynbench.harness.workers.programs import SimulatorProgram, short_name
from feynbench.simulators.registry import approximates_by_options

REFEREE = "state vector"
ENGINE = SimulatorProgram("feynrank")
"""It takes any gate at any width, and is always installed."""
_LAST_RESORT = SimulatorProgram("feynmandd")


class Witness(NamedTuple):
    """A simulator that computes the amplitudes of shots."""

    program: Program
    setting: str | None = None
    """For one of the sweep's simulators, a hash of its options and files."""


def has_referee(case: CheckedCase) -> bool:
    return is_cheap(case.fields["qubits"], case.fields["gates"])


def witnesses(case: CheckedCase, runs: Sequence[Line]) -> dict[str, Witness]:
    """By name, the likeliest to be right and quick first."""
    found = {REFEREE: Witness(Referee())} if has_referee(case) else {}
    found[ENGINE.name] = Witness(ENGINE)
    approximate = {run["label"] for run in runs if is_approximate(run)}
    for contender in case.contenders:
        name = contender.program.name
        if contender.missing or contender.label in approximate:
            continue
        if not approximates_by_options(name, contender.options, case.fields["qubits"]):
            witness = Witness(contender.program, short_hash(contender.definition))
            found.setdefault(short_name(name), witness)
    found.setdefault(_LAST_RESORT.name, Witness(_LAST_RESORT))
    return found


def is_from_exact_witness(record: Line, runs: Sequence[Line]) -> bool:
    """Whether the amplitudes of a line of `checks.jsonl` count.

    A line without `witness_setting` names only the simulator. Its options are those of some run of
    that simulator, so all of these must be exact.
    """
    if is_approximate(record):
        return False
    name = record["witness"]
    if "witness_setting" in record or name in (REFEREE, ENGINE.name, _LAST_RESORT.name):
        return True
    its_runs = [run for run in runs if run["simulator"] == name]
    return bool(its_runs) and not any(map(is_approximate, its_runs))
