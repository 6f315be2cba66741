"""The simulator: build the network, search for a tree, slice it and contract."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from feynbench.circuits import Circuit
from feynbench.simulators.adapters.batches import only_result
from feynbench.simulators.adapters.contraction import BYTES_PER_NUMBER, Network
from feynbench.simulators.adapters.network_batches import batch_of_network
from feynbench.simulators.adapters.options import check_precision, check_search_budget
from feynbench.simulators.adapters.treesa.search import Search
from feynbench.simulators.protocol import Batch, Resources, Result
from feynbench.simulators.warm_up import PRIMING_BITS, PRIMING_CIRCUIT, warm_up_circuit


@dataclass(frozen=True)
class TreeSA:
    """The search ends when it cannot pay, or after `max_time` seconds or `max_repeats` anneals."""

    precision: str = "double"
    max_time: float | None = None
    max_repeats: int = 64

    def __post_init__(self) -> None:
        check_precision("treesa", self.precision)
        check_search_budget("treesa", self.max_time, self.max_repeats)

    def warm_up(self, resources: Resources) -> None:
        """Import the libraries. omeco must not run: its threads would not survive a fork."""
        import omeco  # noqa: F401

        replace(self, max_time=0).amplitude(warm_up_circuit(6, 60), "0" * 6, Resources())

    def prime(self, resources: Resources) -> None:
        """Start omeco's threads, and touch the pages that a new fork would fault in."""
        self.amplitude(PRIMING_CIRCUIT, PRIMING_BITS, Resources())
        self._search(Resources()).anneal(self._network(PRIMING_CIRCUIT, "....."), sweeps=1)

    def amplitude(self, circuit: Circuit, bits: str, resources: Resources) -> Result:
        return only_result(self.amplitudes(circuit, bits, resources))

    def amplitudes(
        self, circuit: Circuit, bits: str | Sequence[str], resources: Resources
    ) -> Batch:
        search = self._search(resources)
        batch = batch_of_network(
            lambda pattern: self._network(circuit, pattern), search.sliced_tree, bits, resources
        )
        return replace(batch, details={**batch.details, "anneals": search.anneals})

    def _network(self, circuit: Circuit, pattern: str) -> Network:
        from feynbench.simulators.adapters.treesa.network import build_network

        return build_network(circuit, pattern).in_precision(self.precision)

    def _search(self, resources: Resources) -> Search:
        return Search(resources, BYTES_PER_NUMBER[self.precision], self.max_time, self.max_repeats)
