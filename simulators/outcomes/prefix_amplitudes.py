"""The amplitudes that a sampler asks of a simulator, and their account."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from feynbench.circuits import Circuit, Gate
from feynbench.simulators.amplitude import Amplitude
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

    def amplitudes(self, gates: Sequence[Gate], strings: Sequence[int]) -> dict[int, Amplitude]:
        """⟨x|gates|0…0⟩ for each x of `strings`."""
        from feynbench.simulators.outcomes import shared_diagram

        prefix = Circuit(self.num_qubits, tuple(gates))
        texts = list(map(self.text, strings))
        # The progress of one amplitude is not that of the sampling.
        resources = replace(self.resources, progress=None)
        self.computed += len(strings)
        if len(strings) > 1 and shared_diagram.stands_for(self.simulator):
            self.shared_diagrams += 1
            values = shared_diagram.amplitudes(prefix, texts, resources)
        else:
            results = [self.simulator.amplitude(prefix, bits, resources) for bits in texts]
            bounds = (result.error_bound for result in results)
            self.largest_error_bound = max(self.largest_error_bound, *bounds)
            values = [result.amplitude for result in results]
        return dict(zip(strings, values, strict=True))

    def text(self, string: int) -> str:
        return f"{string:0{self.num_qubits}b}"[::-1]

    def details(self) -> Details:
        """The fields for the run's record."""
        return {
            "amplitudes": self.computed,
            "shared_diagrams": self.shared_diagrams,
            "amplitude_error_bound": self.largest_error_bound,
        }
