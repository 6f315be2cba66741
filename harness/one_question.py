"""One question about one circuit, measured as in a sweep."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from feynbench.circuits import Circuit, CircuitSource, load
from feynbench.harness.catalogue import DEFAULT_SIMULATOR, canonical_name
from feynbench.harness.progress import progress_bar
from feynbench.harness.tasks.amplitude import amplitude_task
from feynbench.harness.tasks.amplitudes import amplitudes_task
from feynbench.harness.tasks.expectation import expectation_task
from feynbench.harness.tasks.probability import probability_task
from feynbench.harness.tasks.sample import sample_task
from feynbench.harness.workers.cores import all_cores
from feynbench.harness.workers.inspection import check_program
from feynbench.harness.workers.job import Job, Outcome, PackedCircuit, Task
from feynbench.harness.workers.memory import available_memory
from feynbench.harness.workers.programs import SimulatorProgram
from feynbench.harness.workers.runner import Runner
from feynbench.simulators import Resources, batch_strings

_ONE_THREAD = Resources()


def measure_amplitude(
    file: CircuitSource,
    bits: str | None = None,
    simulator: str = DEFAULT_SIMULATOR,
    resources: Resources = _ONE_THREAD,
    options: Mapping[str, Any] | None = None,
    *,
    bit_order: str | None = None,
    scheduler: str | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> Outcome:
    """⟨bits|circuit|0…0⟩ from a process of its own. The memory limit defaults to what is free.

    `file` is anything that `feynbench.load` takes, here and below.
    """
    circuit = load(file)
    task = amplitude_task(circuit, bits, bit_order)
    return measure(circuit, task, simulator, resources, options, scheduler, checkpoint)


def measure_amplitudes(
    file: CircuitSource,
    bits: str | Iterable[str],
    simulator: str = DEFAULT_SIMULATOR,
    resources: Resources = _ONE_THREAD,
    options: Mapping[str, Any] | None = None,
    *,
    bit_order: str | None = None,
    scheduler: str | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> Outcome:
    """The amplitudes of a pattern or a list: (`batch_re` + i·`batch_im`) · 2^`batch_exponent`."""
    circuit = load(file)
    task = amplitudes_task(circuit, bits, bit_order)
    if task.axes:  # A list keeps its order, where a pattern would come in that of the qubits.
        task = amplitudes_task(circuit, batch_strings(task.written or task.bits), bit_order)
    return measure(circuit, task, simulator, resources, options, scheduler, checkpoint)


def measure_probability(
    file: CircuitSource,
    bits: str,
    simulator: str = DEFAULT_SIMULATOR,
    resources: Resources = _ONE_THREAD,
    options: Mapping[str, Any] | None = None,
    *,
    bit_order: str | None = None,
) -> Outcome:
    """The probability of `bits`, where '.' is not measured, in `fields["probability"]`."""
    circuit = load(file)
    task = probability_task(circuit, bits, bit_order)
    return measure(circuit, task, simulator, resources, options)


def measure_samples(
    file: CircuitSource,
    shots: int,
    seed: int = 0,
    simulator: str = DEFAULT_SIMULATOR,
    resources: Resources = _ONE_THREAD,
    options: Mapping[str, Any] | None = None,
    *,
    bit_order: str | None = None,
) -> Outcome:
    """`shots` outcomes of measuring every qubit, as bit strings in `fields["shots"]`."""
    circuit = load(file)
    task = sample_task(circuit, shots, seed, bit_order)
    return measure(circuit, task, simulator, resources, options)


def measure_expectation(
    file: CircuitSource,
    observable: Any,
    simulator: str = DEFAULT_SIMULATOR,
    resources: Resources = _ONE_THREAD,
    options: Mapping[str, Any] | None = None,
) -> Outcome:
    """The expectation value of a sum of Pauli strings, in `fields["expectation"]`."""
    circuit = load(file)
    task = expectation_task(circuit, observable)
    return measure(circuit, task, simulator, resources, options)


def measure(
    circuit: Circuit,
    task: Task,
    simulator: str,
    resources: Resources,
    options: Mapping[str, Any] | None,
    scheduler: str | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
) -> Outcome:
    """Do `task` in a process of its own, or in slices if there is a scheduler or a checkpoint."""
    program = SimulatorProgram.of(canonical_name(simulator), options or {})
    check_program(program)  # A wrong name or option is bad input, not a failed run.
    job = Job(program, task, PackedCircuit.pack(circuit), resources, reports_progress=True)
    if scheduler or checkpoint:
        from feynbench.harness.slices import run_in_slices

        return run_in_slices(job, scheduler, Path(checkpoint) if checkpoint else None)
    limited = replace(resources, memory_bytes=resources.memory_bytes or available_memory())
    with Runner(all_cores(resources.threads)) as runner, progress_bar(simulator, logs=True) as bar:
        return runner.run(replace(job, resources=limited), bar.show)
