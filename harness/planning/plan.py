"""From a config to its cases and runs. Every circuit is read or made before anything runs."""

import logging
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any

from feynbench.circuits import Circuit, InputError
from feynbench.generators import FAMILIES, generate
from feynbench.harness.config.contenders import Contender
from feynbench.harness.config.load import Sweep, SweepSource, load_sweep
from feynbench.harness.config.model import SweepConfig
from feynbench.harness.config.yaml_file import blaming
from feynbench.harness.ids import short_hash
from feynbench.harness.planning.cases import Case, Draw
from feynbench.harness.planning.parallel import parallel_map
from feynbench.harness.planning.relabelling import relabelled, shuffled_qubits
from feynbench.harness.planning.rows import Row, expand_rows
from feynbench.harness.progress import progress_bar
from feynbench.harness.tasks.kind import CaseInput
from feynbench.harness.tasks.registry import find_task
from feynbench.harness.workers.job import PackedCircuit
from feynbench.harness.workers.programs import short_name
from feynbench.schema.sections import MAX_RUNS

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class SweepPlan:
    """All that a sweep will do."""

    config: SweepConfig
    cases: tuple[Case, ...]
    contenders: tuple[Contender, ...]

    def resolved(self) -> dict[str, Any]:
        """The config as plain values, with the reason for each simulator that cannot run."""
        values = self.config.resolved()
        missing = {each.label: each.missing for each in self.contenders if each.missing}
        for column in values["simulators"]:
            if column["label"] in missing:
                column["missing"] = missing[column["label"]]
        return values


def plan_sweep(sweep: Sweep | SweepSource, family: str | None = None) -> SweepPlan:
    """The cases of `sweep`, or of its experiments on one `family`. Nothing is run or written."""
    if not isinstance(sweep, Sweep):
        sweep = load_sweep(sweep)
    config = sweep.config
    rows = expand_rows(sweep, family)
    count = config.repeats * sum(r.instances * len(sweep.contenders[r.experiment]) for r in rows)
    if count > MAX_RUNS:
        raise InputError(f"{sweep.source.name}: {count:,} runs; at most {MAX_RUNS:,} are allowed")
    cases: list[Case] = []
    places = [(index, row, i) for index, row in enumerate(rows) for i in range(row.instances)]
    with progress_bar("making the circuits") as bar:
        for case in parallel_map(partial(_case_at, sweep), places):
            cases.append(case)
            if len(cases) % 100 == 0:
                bar.show(len(cases) / len(places))
    contenders = {each.label: each for row in rows for each in sweep.contenders[row.experiment]}
    if all(each.missing for each in contenders.values()):
        raise InputError(f"{sweep.source.name}: {next(iter(contenders.values())).missing}")
    for each in contenders.values():
        if each.missing:
            _log.warning("Warning: going on without %s: %s", each.label, each.missing)
    return SweepPlan(config, tuple(cases), tuple(contenders.values()))


def _case_at(sweep: Sweep, place: tuple[int, Row, int]) -> Case:
    config, experiment = sweep.config, place[1].experiment
    with blaming(sweep.source.place("experiments", experiment)):
        case = _case(sweep, *place)
    # Simulators take turns, so that a slow spell of the machine falls on all of them.
    turns = product(range(config.repeats), sweep.contenders[experiment])
    return case.asked_of(turns, config.threads)


def _case(sweep: Sweep, row_index: int, row: Row, instance: int) -> Case:
    config = sweep.config
    experiment, question = config.experiments[row.experiment], row.question
    seed = config.seed * MAX_RUNS + instance
    source, name = _circuit(row, seed)
    circuit = source
    original = packed = PackedCircuit.pack(circuit)
    qubits, salt = circuit.num_qubits, f"{original.digest} {seed}"
    old_qubits = shuffled_qubits(qubits, salt) if question.relabel else tuple(range(qubits))
    if question.relabel:
        circuit = relabelled(circuit, old_qubits)
        packed, name = PackedCircuit.pack(circuit), f"{name} relabelled"
    fields = {
        "circuit": name,
        "digest": packed.digest,
        "family": row.table or short_name(experiment.family),
        "experiment": row.experiment,
        "row": row_index,
        "parameters": row.parameters,
        "instance": instance,
        "qubits": qubits,
        "gates": len(circuit.gates),
        "task": question.task,
        "bits": None,
        **(row.reference.fields() if row.reference else {}),
    }
    given = CaseInput(
        question.keys,
        circuit,
        old_qubits,
        seed,
        salt,
        sweep.folder,
        sweep.observable_widths,
        source,
    )
    posed = find_task(question.task).pose(given)
    draw = Draw(short_hash(salt), original, old_qubits, posed.undrawn) if posed.undrawn else None
    return Case(packed, posed.task, {**fields, **posed.fields}, (), posed.identity, draw)


def _circuit(row: Row, seed: int) -> tuple[Circuit, str]:
    is_file = isinstance(row.source, Circuit)
    settings = [
        f"{key}={value}"
        for key, value in row.setting.items()
        if not (key == "file" and is_file) and not (value is None and row.source in FAMILIES)
    ]
    if isinstance(row.source, Circuit):
        return row.source, " ".join([row.setting["file"], *settings])
    name = " ".join([short_name(row.source), *settings, f"seed={seed}"])
    return generate(row.source, seed=seed, **row.setting), name
