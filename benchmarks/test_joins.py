"""One join of feynrank beside the BLAS's own product of the same shape, on one thread.

The join's time includes making its two tables, and summing up the result.
"""

import cmath
import ctypes
from pathlib import Path

import numpy as np
import pytest
import scipy_openblas32

from feynbench.simulators.feynrank import FeynRank
from feynbench.simulators.native import _rank
from feynbench.simulators.rounding import PRECISIONS

# The bits of the rows, the inner dimension and the columns.
SHAPES = [(11, 11, 11), (16, 7, 7), (18, 5, 5)]
OPEN, CLOSE = -1, -2
COLUMN_MAJOR, NO_TRANSPOSE = 102, 111

pytestmark = [
    pytest.mark.parametrize("shape", SHAPES, ids=str),
    pytest.mark.parametrize("precision", ["double", "single"]),
    pytest.mark.benchmark(group="a join beside the BLAS"),
]


def plan_with_one_join(rows, inner, columns, precision):
    """Three paths, joined to each other by matchings. The second is a branch of the first."""
    second, third = rows + inner, rows + 2 * inner + columns
    size = third + columns + rows
    later = [[v + 1] if v + 1 not in (second, third, size) else [] for v in range(size)]
    for first, other, count in (
        (rows, second, inner),
        (second + inner, third, columns),
        (0, third + columns, rows),
    ):
        for n in range(count):
            later[first + n].append(other + n)
    vertices = list(range(size))
    tree = [*vertices[:second], OPEN, *vertices[second:third], CLOSE, *vertices[third:]]
    engine = FeynRank()
    # The state of a saved plan, in its first and shortest format.
    machine = (engine.instruction_set, precision == "single", engine.caches, 0, 1)
    graph_sum = (1, 0, later, [cmath.exp(1j * (v + 1)) for v in vertices], vertices, [])
    plan = _rank.Plan.__new__(_rank.Plan)
    plan.__setstate__((machine, graph_sum, [(vertices, tree, [], 0, 0, 1, 1, True)]))
    return plan


def test_join(benchmark, products, shape, precision):
    plan = plan_with_one_join(*shape, precision)
    # An infinite scale spares the second run that measures the rounding error.
    benchmark.pedantic(plan.run, (0, 1, 1, None, cmath.inf), rounds=3)
    assert (plan.joins, PRECISIONS[plan.precision]) == (1, precision)
    products.setdefault((shape, precision), {})["join"] = benchmark.stats["min"]


def test_blas(benchmark, products, shape, precision):
    _rank.load_blas()  # This leaves it one thread.
    library = ctypes.CDLL(
        str(next(Path(scipy_openblas32.get_lib_dir()).glob("libscipy_openblas*")))
    )
    single = precision == "single"
    gemm = library.scipy_cblas_cgemm if single else library.scipy_cblas_zgemm
    rows, inner, columns = (2**bits for bits in shape)
    kind = np.complex64 if single else np.complex128
    a, b, c, one = (np.ones(n, kind) for n in (rows * inner, inner * columns, rows * columns, 1))
    zero = one * 0
    arguments = (COLUMN_MAJOR, NO_TRANSPOSE, NO_TRANSPOSE, rows, columns, inner, one.ctypes)
    arguments += (a.ctypes, rows, b.ctypes, inner, zero.ctypes, c.ctypes, rows)
    benchmark.pedantic(gemm, arguments, rounds=3)
    assert c[-1] == inner
    products.setdefault((shape, precision), {})["BLAS"] = benchmark.stats["min"]
