"""One question about one file, measured as in a sweep."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from feynbench.circuits import InputError, check_bits, read_circuit
from feynbench.harness.catalogue import DEFAULT_SIMULATOR, canonical_name
from feynbench.harness.progress import progress_bar
from feynbench.harness.workers.cores import all_cores
from feynbench.harness.workers.job import Job, Outcome, PackedCircuit, Task
from feynbench.harness.workers.memory import available_memory
from feynbench.harness.workers.programs import SimulatorProgram
from feynbench.harness.workers.runner import Runner
from feynbench.harness.workers.tasks import MAX_SHOTS, AmplitudeTask, ProbabilityTask, SampleTask
from feynbench.simulators import Resources

_ONE_THREAD = Resources()


def measure_amplitude(
    file: str | Path,
    bits: str | None = None,
    simulator: str = DEFAULT_SIMULATOR,
    resources: Resources = _ONE_THREAD,
    options: Mapping[str, Any] | None = None,
) -> Outcome:
    """⟨bits|circuit|0…0⟩ from a process of its own. The memory limit defaults to what is free."""

    def task(qubits: int) -> Task:
        return AmplitudeTask(check_bits(bits, qubits))

    return _measure(file, task, simulator, resources, options)


def measure_probability(
    file: str | Path,
    bits: str,
    simulator: str = DEFAULT_SIMULATOR,
    resources: Resources = _ONE_THREAD,
    options: Mapping[str, Any] | None = None,
) -> Outcome:
    """The probability of `bits`, where '.' is not measured, in `fields["probability"]`."""

    def task(qubits: int) -> Task:
        return ProbabilityTask(check_bits(bits, qubits, "01."))

    return _measure(file, task, simulator, resources, options)


def measure_samples(
    file: str | Path,
    shots: int,
    seed: int = 0,
    simulator: str = DEFAULT_SIMULATOR,
    resources: Resources = _ONE_THREAD,
    options: Mapping[str, Any] | None = None,
) -> Outcome:
    """`shots` outcomes of measuring every qubit, as bit strings in `fields["shots"]`."""
    if not 1 <= shots <= MAX_SHOTS:
        raise InputError(f"shots must be from 1 to {MAX_SHOTS:,}, not {shots}")

    def task(qubits: int) -> Task:
        return SampleTask(qubits, shots, seed, keeps_shots=True)

    return _measure(file, task, simulator, resources, options)


def _measure(
    file: str | Path,
    task_for_qubits: Callable[[int], Task],
    simulator: str,
    resources: Resources,
    options: Mapping[str, Any] | None,
) -> Outcome:
    program = SimulatorProgram.of(canonical_name(simulator), options or {})
    program.load()  # A wrong name or option is bad input, not a failed run.
    cores = all_cores(resources.threads)
    circuit = read_circuit(Path(file))
    task = task_for_qubits(circuit.num_qubits)
    resources = replace(resources, memory_bytes=resources.memory_bytes or available_memory())
    job = Job(program, task, PackedCircuit.pack(circuit), resources, reports_progress=True)
    with Runner(cores) as runner, progress_bar(simulator) as bar:
        return runner.run(job, bar.show)
