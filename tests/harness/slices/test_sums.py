import math
import random

import pytest

from feynbench.harness.slices.division import Division
from feynbench.harness.slices.slice_tasks import PackedPlan
from feynbench.harness.slices.sums import PartialSum, SumTree
from feynbench.simulators import Batch


def added(batches, order):
    tree = SumTree(len(batches))
    for part in order:
        tree.add(PartialSum.of_part(part, batches[part], 0, len(batches[part].values), 1.0))
    return tree


def test_the_sum_has_the_same_bits_in_whatever_order_the_parts_arrive():
    rng = random.Random(1)
    terms = [complex(rng.gauss(), rng.gauss()) * 2.0 ** rng.randrange(9) for _ in range(64)]
    orders = [rng.sample(range(64), 64) for _ in range(10)]
    assert len({sum(terms[part] for part in order) for order in orders}) > 1
    totals = (added([Batch([term]) for term in terms], order).total for order in orders)
    (total,) = {complex(each.values[0]) * 2.0**each.exponent for each in totals}
    exact = complex(math.fsum(z.real for z in terms), math.fsum(z.imag for z in terms))
    assert total == pytest.approx(exact, rel=1e-13)


def test_parts_below_the_range_of_a_double_add_up_beside_a_zero():
    batches = [Batch([3, 1j], -5000), Batch([0, 0], 0), Batch([1, 0], -4999), Batch([1, 1], -9000)]
    total = added(batches, range(4)).total
    assert list(total.values * 2.0 ** (total.exponent + 5000)) == [5, 1j]


def test_the_sum_has_the_lowest_precision_and_all_error_bounds():
    batches = [
        Batch([1], error_bound=0.25, details={"precision": precision})
        for precision in ("double-double", "double")
    ]
    total = added(batches, range(2)).total
    assert (total.details["precision"], total.error_bound, total.work_s) == ("double", 0.5, 2)


def test_few_sums_wait_and_the_gaps_are_known():
    tree = added([Batch([1])] * 64, [part for part in range(60) if part != 5])
    assert list(tree.missing()) == [5, 60, 61, 62, 63]
    assert (tree.done, len(tree.sums), tree.total) == (59, 8, None)


@pytest.mark.parametrize(("slices", "strings"), [(1, 1), (1, 100), (4, 3), (64, 5), (12, 7)])
def test_every_slice_of_every_string_is_in_one_part(slices, strings):
    bits = tuple(f"{number:07b}" for number in range(strings))
    division = Division.of(PackedPlan(b"", slices, 1.0, 1), bits, 2, 10**9)
    tasks = list(map(division.task, range(division.parts)))
    assert [piece for task in tasks for piece in task.pieces] == list(range(slices * strings))
    for task in tasks:
        assert task.strings == tuple(dict.fromkeys(bits[p // slices] for p in task.pieces))


def test_a_long_plan_has_parts_of_under_a_minute():
    division = Division.of(PackedPlan(b"", 2**40, 1e9, 1), "0", 2, 10**9)
    assert 10 < 1e9 / division.parts < 60
