"""Who draws the outcome of a case with `bits: likely`, and what came of the attempts."""

from collections.abc import Iterator, Mapping

from feynbench.harness.catalogue import DEFAULT_SIMULATOR
from feynbench.harness.checks.referee import Referee, is_cheap
from feynbench.harness.ids import short_hash
from feynbench.harness.planning.cases import Case, Draw
from feynbench.harness.recording import store
from feynbench.harness.side_jobs.job import SideJob
from feynbench.harness.side_jobs.likely import GibbsTask, ShotTask
from feynbench.harness.workers.job import Program
from feynbench.harness.workers.programs import SimulatorProgram
from feynbench.schema.names import Drawn, Status
from feynbench.schema.record import RunRecord

_MOST_QUBITS_FOR_A_STATE = 16
"""Up to here the whole state is the quickest way, above all for a circuit of many gates."""


class Draws:
    """The records of `draws.jsonl` that still hold. An outcome, once drawn, stays."""

    def __init__(self, records: Mapping[str, RunRecord], threads: int) -> None:
        self._records, self._threads = records, threads
        drawn = (each.answer.details for each in records.values() if each.status is Status.OK)
        self._outcomes = {each["draw"]: each for each in drawn}

    def next_attempt(self, case: Case) -> SideJob | None:
        """None if the case has its bits, or if every attempt has failed."""
        if case.draw is None or case.draw.id in self._outcomes:
            return None
        attempts = self._attempts(case, case.draw)
        return next((each for each in attempts if each.id not in self._records), None)

    def settled(self, case: Case) -> Case:
        """The case with its bits, or else with the reason why it has none."""
        if case.draw is None:
            return case
        if outcome := self._outcomes.get(case.draw.id):
            return case.with_drawn_bits(outcome["bits"], Drawn(outcome["drawn"]), self._threads)
        failures = (
            f"{each.name}: {self._records[each.id].status}"
            for each in self._attempts(case, case.draw)
        )
        return case.refused(
            f"no likely outcome could be drawn ({'; '.join(failures)}). "
            "Raise the limits, or set 'bits' to 'random' or to a bit string."
        )

    def _attempts(self, case: Case, draw: Draw) -> Iterator[SideJob]:
        """Our own code goes first, so that the bits seldom depend on the sweep's simulators."""
        seed = int(draw.id, 16) % 2**31
        ways = {"sampler": ShotTask(seed), "batches": GibbsTask(seed, block=10)}

        def attempt(label: str, program: Program, way: str, task: ShotTask) -> SideJob:
            definition = definitions.get(program, "")
            key = short_hash(f"{draw.id} {way} {self._threads} {definition}")
            about = {"draw": draw.id, "by": f"{label}'s {way}"}
            return SideJob(key, about["by"], program, task, about, store.DRAWS, draw.circuit)

        others = {
            each.label: each
            for each in case.contenders
            if not each.missing and each.program.name != DEFAULT_SIMULATOR
        }
        definitions: dict[Program, str] = {c.program: c.definition for c in others.values()}
        qubits = case.fields["qubits"]
        if qubits <= _MOST_QUBITS_FOR_A_STATE and is_cheap(qubits, case.fields["gates"]):
            yield attempt("the referee", Referee(), "state vector", GibbsTask(seed, block=qubits))
        for way, task in (ways | {"pairs": GibbsTask(seed, block=1)}).items():
            yield attempt(DEFAULT_SIMULATOR, SimulatorProgram(DEFAULT_SIMULATOR), way, task)
        for way, task in ways.items():
            for label, contender in others.items():
                yield attempt(label, contender.program, way, task)
