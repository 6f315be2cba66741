"""The base of the adapters whose libraries compute a batch as directly as one amplitude."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from feynbench.circuits import Circuit
from feynbench.simulators.adapters.batches import only_result
from feynbench.simulators.protocol import Batch, Resources, Result
from feynbench.simulators.warm_up import PRIMING_BITS, PRIMING_CIRCUIT


class BatchAdapter(ABC):
    """Derives `amplitude`, `prime` and `warm_up` from `amplitudes`."""

    @abstractmethod
    def amplitudes(
        self, circuit: Circuit, bits: str | Sequence[str], resources: Resources
    ) -> Batch:
        """As in the protocol `OffersAmplitudes`."""

    def amplitude(self, circuit: Circuit, bits: str, resources: Resources) -> Result:
        return only_result(self.amplitudes(circuit, [bits], resources))

    def prime(self, resources: Resources) -> None:
        """Touch the library's pages. One thread starts no OpenMP team for a fork to inherit."""
        self.amplitude(PRIMING_CIRCUIT, PRIMING_BITS, Resources())

    def warm_up(self, resources: Resources) -> None:
        """Import the library, by a first use."""
        self.prime(resources)
