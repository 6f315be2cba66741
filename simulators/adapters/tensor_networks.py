"""What the tensor-network adapters share: the search pool, its warm-up, and the exponent."""

import cmath
import math
import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from feynbench.circuits import Gate, gate_matrix
from feynbench.simulators.amplitude import Amplitude
from feynbench.simulators.outcomes.costs import Costs, part_of
from feynbench.simulators.protocol import Batch, Observable, Resources, Result

Paulis = tuple[tuple[int, str], ...]

# Below this, a result may have lost digits to subnormal intermediate values.
_SMALLEST_SAFE = 2.0**-960


@contextmanager
def search_pool(threads: int) -> Iterator[Any]:
    """cotengra's `parallel` argument: a pool that ends with the search, or False for one thread.

    cotengra's own pool would start a worker even for one thread, and charge the run its memory.
    """
    from cotengra.parallel import choose_default_num_workers

    # Some of cotengra's path finders and presets make pools of their own, of this size.
    os.environ["COTENGRA_NUM_WORKERS"] = str(threads)
    choose_default_num_workers.cache_clear()
    if threads == 1:
        yield False
        return
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    # Forked workers inherit the warm-up; spawned ones would import again, on the clock.
    pool = ProcessPoolExecutor(threads, mp_context=get_context("fork"))
    try:
        yield pool
    finally:
        # cotengra does not wait for the trials that it abandons either.
        pool.shutdown(wait=False, cancel_futures=True)


def warm_up_search() -> None:
    """Load each path finder, then drop cotengra's caches and threads, which runs would inherit."""
    import cotengra
    from cotengra import interface

    lattice = cotengra.utils.lattice_equation([7, 7])
    for method in ("greedy", "kahypar"):
        optimizer = cotengra.HyperOptimizer(
            methods=[method], max_repeats=2, parallel=False, slicing_reconf_opts={"target_size": 64}
        )
        optimizer.search(lattice.inputs, lattice.output, lattice.size_dict)
    interface._PATH_CACHE.clear()
    interface._CONTRACT_EXPR_CACHE.clear()
    cotengra.parallel.ThreadPoolHandler.shutdown()


def tree_details(tree: Any, uses: int = 1) -> dict[str, float]:
    """log2 of the largest tensor's size, and of the multiplications in all slices and uses."""
    if tree is None or tree.N < 2:  # Simplification left only a scalar.
        return {"width": 0.0, "log2_cost": 0.0}
    cost = max(tree.contraction_cost(), 1) * uses
    return {"width": float(tree.contraction_width()), "log2_cost": math.log2(cost)}


def collect_shots(drawn: Iterable[str], shots: int, resources: Resources) -> tuple[str, ...]:
    """Run a library's generator of shots to its end, with progress."""
    collected = []
    for shot in drawn:
        collected.append(shot)
        if resources.progress:
            resources.progress(len(collected) / shots)
    return tuple(collected)


def scaled_batch(parts: Iterable[tuple[Any, float]], phase: float, **fields: Any) -> Batch:
    """The entries of each pair (array, s), times 10^s · e^(i·phase), with no underflow.

    >>> round(scaled_batch([(1, -400)], 0).amplitude(0).log2_abs, 3)
    -1328.771
    """
    import numpy as np

    arrays = [(np.ravel(array), float(log10) * math.log2(10)) for array, log10 in parts]
    arrays = [(array * 0 if log2 == -math.inf else array, log2) for array, log2 in arrays]
    top = math.floor(max((log2 for array, log2 in arrays if array.any()), default=0))
    scaled = [
        array * cmath.rect(2 ** (log2 - top) if array.any() else 0, phase) for array, log2 in arrays
    ]
    values: Any = scaled[0] if len(scaled) == 1 else np.concatenate(scaled)
    return Batch(values, top, **fields)


def sum_over_terms(
    observable: Observable,
    value_of: Callable[[Paulis, Resources], Batch],
    resources: Resources,
    plan_s: float,
) -> Result:
    """Σ c·⟨P⟩, from a contraction for each Pauli string. `plan_s` is the time taken so far."""
    coefficients: dict[Paulis, float] = defaultdict(float)
    for coefficient, paulis in observable.terms:
        coefficients[paulis] += coefficient
    costs, values = Costs(plan_s, 0.0, {"precision": "double"}), [coefficients.pop((), 0.0)]
    for index, (paulis, coefficient) in enumerate(coefficients.items()):
        batch = value_of(paulis, part_of(resources, index, len(coefficients)))
        values.append(coefficient * batch.amplitude(0).real)
        costs.add(batch)
    total = Amplitude(complex(math.fsum(values)))
    return Result(total, costs.plan_s, costs.contract_s, details=costs.details)


def pauli_matrix(letter: str) -> Any:
    import numpy as np

    return np.array(gate_matrix(Gate(letter.lower(), (0,))), complex)


def without_underflow(attempt: Callable[[bool], Batch]) -> Batch:
    """`attempt(False)`, and after an underflow `attempt(True)`, which must strip exponents.

    Stripping costs a pass over every tensor, so it is not the libraries' default. The processor's
    underflow flag tells a lost amplitude from a true zero, which thus costs no second attempt.
    """
    import numpy as np

    underflows = []
    with np.errstate(under="call", call=lambda *_: underflows.append(True)):
        first = attempt(False)
    if not underflows or np.abs(first.values).max() > _SMALLEST_SAFE:
        return first
    second = attempt(True)
    return replace(
        second,
        plan_s=(first.plan_s or 0) + (second.plan_s or 0),
        contract_s=(first.contract_s or 0) + (second.contract_s or 0),
        details={**second.details, "attempts": 2},
    )
