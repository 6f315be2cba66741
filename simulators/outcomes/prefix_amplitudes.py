"""The amplitudes that a sampler asks of a simulator, and their account."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from feynbench.circuits import Gate
from feynbench.simulators.amplitude import Amplitude
from feynbench.simulators.outcomes.batches import amplitudes
from feynbench.simulators.outcomes.costs import Costs
from feynbench.simulators.outcomes.draws import text_of
from feynbench.simulators.outcomes.gate_algebra import derived_circuit
from feynbench.simulators.protocol import Details, Resources, Simulator


@dataclass
class PrefixAmplitudes:
    """Bit i of a string is qubit i."""

    simulator: Simulator
    num_qubits: int
    resources: Resources
    computed: int = 0
    shared_diagrams: int = 0
    largest_error_bound: float = 0.0
    costs: Costs = field(default_factory=Costs)

    def amplitudes(self, gates: Sequence[Gate], strings: Sequence[int]) -> dict[int, Amplitude]:
        """⟨x|gates|0…0⟩ for each x of `strings`."""
        prefix = derived_circuit(self.num_qubits, tuple(gates))
        # The progress of one amplitude is not that of the sampling.
        resources = replace(self.resources, progress=None)
        texts = [text_of(string, self.num_qubits) for string in strings]
        batch = amplitudes(self.simulator, prefix, texts, resources)
        self.costs.add(batch)
        self.computed += len(strings)
        self.shared_diagrams += bool(batch.details.get("shared_diagrams"))
        self.largest_error_bound = max(self.largest_error_bound, batch.error_bound)
        return {string: batch.amplitude(index) for index, string in enumerate(strings)}

    def details(self) -> Details:
        """The fields for the run's record."""
        return {
            "precision": self.costs.details.get("precision", "double"),
            "amplitudes": self.computed,
            "shared_diagrams": self.shared_diagrams,
            "amplitude_error_bound": self.largest_error_bound,
        }
