"""One amplitude of one file, measured as in a sweep."""

from dataclasses import replace
from pathlib import Path

import psutil

from feynbench.circuits import check_bits, read_circuit
from feynbench.harness.catalogue import DEFAULT_SIMULATOR
from feynbench.harness.progress import progress_bar
from feynbench.harness.workers.cores import all_cores
from feynbench.harness.workers.job import Job, Outcome, PackedCircuit
from feynbench.harness.workers.runner import Runner
from feynbench.harness.workers.tasks import AmplitudeTask, SimulatorProgram
from feynbench.simulators import Resources


def measure_amplitude(
    file: str | Path,
    bits: str | None = None,
    simulator: str = DEFAULT_SIMULATOR,
    resources: Resources = Resources(),  # noqa: B008 (frozen)
) -> Outcome:
    """⟨bits|circuit|0…0⟩ from a process of its own. The memory limit defaults to what is free."""
    program = SimulatorProgram(simulator.lower())
    program.load()  # A wrong name is bad input, not a failed run.
    cores = all_cores(resources.threads)
    circuit = read_circuit(Path(file))
    task = AmplitudeTask(check_bits(bits, circuit.num_qubits))
    memory_bytes = resources.memory_bytes or psutil.virtual_memory().available
    resources = replace(resources, memory_bytes=memory_bytes)
    job = Job(program, task, PackedCircuit.pack(circuit), resources, reports_progress=True)
    with Runner(cores) as runner, progress_bar(simulator) as bar:
        return runner.run(job, bar.show)
