"""The orders in which a diagram can test its variables."""

from collections.abc import Callable

from feynbench.simulators.native import _widths
from feynbench.simulators.pathsum import SumOfPowers
from feynbench.simulators.pathsum.order_search import search_order
from feynbench.simulators.protocol import UnsupportedError


def _gate_order(powers: SumOfPowers) -> list[int]:
    return list(range(powers.num_variables))


def _searched_order(powers: SumOfPowers) -> list[int]:
    if not powers.products:
        return powers.qubit_order()
    starts = (powers.qubit_order(), _gate_order(powers))
    return search_order(powers.num_variables, powers.edges(), starts)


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
