"""From a config to its cases and runs. Every circuit is read or made before anything runs."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from feynbench.circuits import InputError, check_bits, read_circuit
from feynbench.generators import generate
from feynbench.harness.config.load import Sweep
from feynbench.harness.config.model import MAX_RUNS, Column, SweepConfig
from feynbench.harness.config.yaml_file import blaming
from feynbench.harness.crosscheck import log2_typical_amplitude
from feynbench.harness.rows import Row, expand_rows
from feynbench.harness.workers.job import PackedCircuit


@dataclass(frozen=True)
class Run:
    """One timing of one simulator on a case. `id` hashes what defines it, not where it stands."""

    id: str
    column: Column
    repeat: int


@dataclass(frozen=True)
class Case:
    """One amplitude to compute, the fields that describe it, and its runs in order."""

    circuit: PackedCircuit
    fields: dict[str, Any]
    runs: tuple[Run, ...]


@dataclass(frozen=True)
class Plan:
    """All that a sweep will do."""

    config: SweepConfig
    cases: tuple[Case, ...]


def plan_sweep(sweep: Sweep, family: str | None = None) -> Plan:
    """The cases of `sweep`, or of its experiments on one `family`. Nothing is run or written."""
    config = sweep.config
    rows = expand_rows(sweep, family)
    count = config.repeats * sum(row.instances * len(_columns(config, row)) for row in rows)
    if count > MAX_RUNS:
        raise InputError(f"{sweep.source.name}: {count:,} runs; at most {MAX_RUNS:,} are allowed")
    cases: list[Case] = []
    for index, row in enumerate(rows):
        with blaming(sweep.source.place("experiments", row.experiment)):
            cases += _cases(config, index, row)
    return Plan(config, tuple(cases))


def _columns(config: SweepConfig, row: Row) -> list[Column]:
    labels = config.experiments[row.experiment].simulators
    return [column for column in config.simulators if not labels or column.label in labels]


def _cases(config: SweepConfig, row_index: int, row: Row) -> Iterator[Case]:
    experiment = config.experiments[row.experiment]
    from_file = read_circuit(row.path) if row.path else None
    for instance in range(row.instances):
        seed = config.seed * MAX_RUNS + instance
        circuit = from_file or generate(experiment.family, seed=seed, **row.parameters)
        packed = PackedCircuit.pack(circuit)
        bits = _bits(experiment.bits, circuit.num_qubits, f"{packed.digest} {seed}")
        settings = " ".join(f"{key}={value}" for key, value in row.parameters.items())
        fields = {
            "circuit": row.parameters["file"]
            if from_file
            else f"{experiment.family} {settings} seed={seed}",
            "digest": packed.digest,
            "family": experiment.family,
            "experiment": row.experiment,
            "row": row_index,
            "parameters": row.parameters,
            "instance": instance,
            "qubits": circuit.num_qubits,
            "gates": len(circuit.gates),
            "bits": bits,
            "log2_typical": log2_typical_amplitude(circuit),
        }
        # Simulators take turns, so that a slow spell of the machine falls on all of them.
        runs = tuple(
            Run(_run_id(packed.digest, bits, column, config.threads, repeat), column, repeat)
            for repeat in range(config.repeats)
            for column in _columns(config, row)
        )
        yield Case(packed, fields, runs)


def _bits(setting: str, num_qubits: int, seed: str) -> str:
    if setting.lower() == "random":
        stream = hashlib.shake_256(seed.encode()).digest(num_qubits)
        return "".join(str(byte & 1) for byte in stream)
    return check_bits(None if setting.lower() == "zeros" else setting, num_qubits)


def _run_id(digest: str, bits: str, column: Column, threads: int, repeat: int) -> str:
    definition = [digest, bits, column.name, column.options, threads, repeat]
    return hashlib.sha256(json.dumps(definition, sort_keys=True).encode()).hexdigest()[:20]
