"""What the tensor-network adapters share: the search pool, its warm-up, and the exponent."""

import cmath
import math
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from feynbench.simulators.amplitude import Amplitude
from feynbench.simulators.protocol import Resources, Result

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


def tree_details(tree: Any) -> dict[str, float]:
    """log2 of the largest tensor's size, and of the multiplications in all slices together."""
    if tree is None or tree.N < 2:  # Simplification left only a scalar.
        return {"width": 0.0, "log2_cost": 0.0}
    cost = max(tree.contraction_cost(), 1)
    return {"width": float(tree.contraction_width()), "log2_cost": math.log2(cost)}


def collect_shots(drawn: Iterable[str], shots: int, resources: Resources) -> tuple[str, ...]:
    """Run a library's generator of shots to its end, with progress."""
    collected = []
    for shot in drawn:
        collected.append(shot)
        if resources.progress:
            resources.progress(len(collected) / shots)
    return tuple(collected)


def scaled_amplitude(mantissa: complex, log10_scale: float, phase: float) -> Amplitude:
    """mantissa · 10^log10_scale · e^(i·phase), with no underflow.

    >>> round(scaled_amplitude(1, -400, 0).log2_abs, 3)
    -1328.771
    """
    if mantissa == 0 or log10_scale == -math.inf:
        return Amplitude(0j)
    exponent, fraction = divmod(float(log10_scale) * math.log2(10), 1)
    return Amplitude(complex(mantissa) * cmath.rect(2**fraction, phase), int(exponent))


def without_underflow(attempt: Callable[[bool], Result]) -> Result:
    """`attempt(False)`, and after an underflow `attempt(True)`, which must strip exponents.

    Stripping costs a pass over every tensor, so it is not the libraries' default. The processor's
    underflow flag tells a lost amplitude from a true zero, which thus costs no second attempt.
    """
    import numpy as np

    underflows = []
    with np.errstate(under="call", call=lambda *_: underflows.append(True)):
        first = attempt(False)
    if not underflows or abs(first.amplitude.mantissa) > _SMALLEST_SAFE:
        return first
    second = attempt(True)
    return replace(
        second,
        plan_s=(first.plan_s or 0) + (second.plan_s or 0),
        contract_s=(first.contract_s or 0) + (second.contract_s or 0),
        details={**second.details, "attempts": 2},
    )
