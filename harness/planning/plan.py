"""From a config to its cases and runs. Every circuit is read or made before anything runs."""

import hashlib
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from feynbench.circuits import Circuit, InputError
from feynbench.generators import generate
from feynbench.harness.checks.amplitudes import log2_typical_answer
from feynbench.harness.config.contenders import Contender
from feynbench.harness.config.load import Sweep
from feynbench.harness.config.model import SweepConfig
from feynbench.harness.config.yaml_file import blaming
from feynbench.harness.planning.parallel import parallel_map
from feynbench.harness.planning.questions import choose_bits, relabelled
from feynbench.harness.planning.rows import Row, expand_rows
from feynbench.harness.progress import progress_bar
from feynbench.harness.workers.job import PackedCircuit, Task
from feynbench.harness.workers.programs import short_name
from feynbench.harness.workers.tasks import AmplitudeTask, ProbabilityTask, SampleTask
from feynbench.schema.sections import MAX_RUNS


class Run(NamedTuple):
    """One timing of one simulator on a case. `id` hashes what defines it, not where it stands."""

    id: str
    contender: Contender
    repeat: int


@dataclass(frozen=True)
class Case:
    """One question about one circuit, the fields that describe it, and its runs in order."""

    circuit: PackedCircuit
    task: Task
    fields: dict[str, Any]
    runs: tuple[Run, ...]


@dataclass(frozen=True)
class SweepPlan:
    """All that a sweep will do."""

    config: SweepConfig
    cases: tuple[Case, ...]
    contenders: tuple[Contender, ...]


def plan_sweep(sweep: Sweep, family: str | None = None) -> SweepPlan:
    """The cases of `sweep`, or of its experiments on one `family`. Nothing is run or written."""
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
    return SweepPlan(config, tuple(cases), tuple(contenders.values()))


def _case_at(sweep: Sweep, place: tuple[int, Row, int]) -> Case:
    with blaming(sweep.source.place("experiments", place[1].experiment)):
        return _case(sweep, *place)


def _case(sweep: Sweep, row_index: int, row: Row, instance: int) -> Case:
    config = sweep.config
    experiment = config.experiments[row.experiment]
    seed = config.seed * MAX_RUNS + instance
    circuit, name = _circuit(row, seed)
    packed = PackedCircuit.pack(circuit)
    bits = choose_bits(experiment, row.task, circuit.num_qubits, f"{packed.digest} {seed}")
    if row.relabel:
        circuit, bits = relabelled(circuit, bits, f"{packed.digest} {seed}")
        packed, name = PackedCircuit.pack(circuit), f"{name} relabelled"
    fields = {
        "circuit": name,
        "digest": packed.digest,
        "family": short_name(experiment.family),
        "experiment": row.experiment,
        "row": row_index,
        "parameters": row.parameters,
        "instance": instance,
        "qubits": circuit.num_qubits,
        "gates": len(circuit.gates),
        "task": row.task,
        "bits": bits,
        "log2_typical": log2_typical_answer(circuit, bits if row.task == "probability" else None),
    }
    task: Task
    if bits is None:
        shots = experiment.shots or config.shots
        task, question = SampleTask(circuit.num_qubits, shots, seed), f"{shots} {seed}"
        fields |= {"shots": shots, "seed": seed}
    else:
        task, question = (AmplitudeTask if row.task == "amplitude" else ProbabilityTask)(bits), bits
    asked = f"{packed.digest} {row.task} {question} {config.threads}"
    # Simulators take turns, so that a slow spell of the machine falls on all of them.
    runs = tuple(
        Run(_hash(f"{asked} {repeat} {contender.definition}"), contender, repeat)
        for repeat in range(config.repeats)
        for contender in sweep.contenders[row.experiment]
    )
    return Case(packed, task, fields, runs)


def _circuit(row: Row, seed: int) -> tuple[Circuit, str]:
    if isinstance(row.source, Circuit):
        return row.source, row.setting["file"]
    settings = (f"{key}={value}" for key, value in row.setting.items())
    name = " ".join([short_name(row.source), *settings, f"seed={seed}"])
    return generate(row.source, seed=seed, **row.setting), name


def _hash(definition: str) -> str:
    return hashlib.sha256(definition.encode()).hexdigest()[:20]
