"""The orders in which a diagram can test its variables."""

from collections.abc import Callable

from feynbench.simulators.graphs.order_search import cut_ranks, search_order
from feynbench.simulators.native import _widths
from feynbench.simulators.pathsum import SumOfPowers
from feynbench.simulators.protocol import UnsupportedError


def _gate_order(powers: SumOfPowers) -> list[int]:
    return list(range(powers.num_variables))


def _searched_order(powers: SumOfPowers) -> list[int]:
    """Searches a graph in which each cubic term is a vertex joined to its three variables.

    A cut through such a term passes one bit, the product of the variables on one side. As a
    triangle, the term could cancel against other edges and seem to pass nothing.
    """
    size = powers.num_variables
    cubic = sorted(product for product in powers.products if len(product) == 3)
    edges = [(product[0], product[1]) for product in powers.products if len(product) == 2]
    edges += [(variable, term) for term, product in enumerate(cubic, size) for variable in product]

    def with_terms(order: list[int]) -> list[int]:
        places = sorted(range(size), key=order.__getitem__)
        places += [sorted(places[variable] for variable in product)[1] for product in cubic]
        return sorted(range(len(places)), key=places.__getitem__)

    starts = map(with_terms, (powers.qubit_order(), _gate_order(powers)))
    return [vertex for vertex in search_order(size + len(cubic), edges, starts) if vertex < size]


def _optimal_order(powers: SumOfPowers) -> list[int]:
    if powers.num_variables > _widths.LARGEST_EXACT:
        raise UnsupportedError(
            f"the order 'optimal' takes at most {_widths.LARGEST_EXACT} variables, and this "
            f"circuit has {powers.num_variables}. Choose the order 'search'."
        )
    return _widths.optimal_order(powers.num_variables, powers.edges())


ORDERS: dict[str, Callable[[SumOfPowers], list[int]]] = {
    "qubit": SumOfPowers.qubit_order,
    "gate": _gate_order,
    "search": _searched_order,
    "optimal": _optimal_order,
}

# A level has at most modulus · 2^cut-rank nodes. This covers their table entries and counts.
_BYTES_PER_NODE = 32
# A search on more variables than this would keep the user waiting for the message.
_MOST_VARIABLES_TO_SEARCH = 2000


def advice_on_orders(powers: SumOfPowers, failed: str, memory_bytes: int) -> str:
    """What to try when the diagram in the order `failed` does not fit `memory_bytes`."""
    size, edges = powers.num_variables, powers.edges()
    may_search = size <= _MOST_VARIABLES_TO_SEARCH
    for name in ("gate", "qubit", "search") if may_search else ("gate", "qubit"):
        if name == failed:
            continue
        ranks = cut_ranks(size, edges, ORDERS[name](powers))
        if _BYTES_PER_NODE * powers.modulus * sum(1 << rank for rank in ranks) <= memory_bytes:
            # Cut-ranks do not bound the diagram of a cubic polynomial.
            verb = "fits" if powers.is_quadratic else "may fit"
            return (
                f"The order '{name}' has width {max(ranks, default=0)} and {verb}: "
                f"set feynmandd's option order to it (--option order={name})."
            )
    if may_search or failed == "search":
        return "No other order is sure to fit. Raise the limit (--memory), or choose feynrank."
    return "Try feynmandd's option order=search, raise the limit (--memory), or choose feynrank."
