"""Two ways to draw one outcome from a circuit's own distribution, for `bits: likely`."""

import math
import random
import time
from dataclasses import dataclass, replace
from itertools import cycle, islice
from typing import Any, NamedTuple

from feynbench.circuits import Circuit
from feynbench.schema.names import Drawn
from feynbench.simulators import Resources, Simulator, UnsupportedError, amplitudes, sample
from feynbench.simulators.outcomes.tasks import require_batches

_PASSES = 2
_LOG2_TOO_RARE = -10
"""A true draw has a probability below 2^−10 · 2^−n less than once in a thousand times."""


class Likely(NamedTuple):
    """An outcome, and how it was drawn."""

    bits: str
    drawn: Drawn


@dataclass(frozen=True)
class ShotTask:
    """One shot of the simulator's sampler."""

    seed: int

    def call(self, tool: Simulator, circuit: Circuit, resources: Resources) -> Likely:
        samples = sample(tool, circuit, 1, self.seed, resources)
        errs = any(samples.details.get(key) for key in ("error_bound", "amplitude_error_bound"))
        return Likely(samples.shots[0], Drawn.APPROXIMATELY if errs else Drawn.EXACTLY)

    def fields(self, answer: Likely) -> dict[str, Any]:
        return {"bits": str(answer.bits), "drawn": answer.drawn.value}


@dataclass(frozen=True)
class GibbsTask(ShotTask):
    """An approximate draw, at the price of a few batches of amplitudes.

    From a random string, one block of qubits after another is drawn anew, given all the others.
    The blocks take two passes over the qubits, or as many as the time allows. If the first batch
    weighs about as much as under the uniform distribution, the state is scrambled, the other
    qubits are as good as fair coins, and one block is enough.
    """

    block: int

    def call(self, tool: Simulator, circuit: Circuit, resources: Resources) -> Likely:
        require_batches(tool)
        qubits, rng = circuit.num_qubits, random.Random(self.seed)
        deadline = time.monotonic() + (resources.time_s or math.inf)
        bits = "".join("01"[rng.getrandbits(1)] for _ in range(qubits))
        starts = range(0, qubits, self.block)
        log2_ratio = -math.inf  # Of the probability of `bits` to 2^−n.
        for turn, start in enumerate(islice(cycle(starts), _PASSES * len(starts))):
            began, size = time.monotonic(), min(self.block, qubits - start)
            left = replace(resources, time_s=resources.time_s and deadline - began)
            batch = amplitudes(tool, circuit, _spliced(bits, start, "." * size), left)
            if largest := max(map(abs, batch.values)):
                weights = [abs(value / largest) ** 2 for value in batch.values]
                [index] = rng.choices(range(len(weights)), weights)
                bits = _spliced(bits, start, f"{index:0{size}b}")
                scale = 2 * (math.log2(largest) + batch.exponent) + qubits
                log2_ratio = scale + math.log2(weights[index])
                if size == qubits:
                    is_exact = not batch.error_bound
                    return Likely(bits, Drawn.EXACTLY if is_exact else Drawn.APPROXIMATELY)
                if turn == 0 and abs(scale + math.log2(sum(weights)) - size) < 0.25:
                    break
            now = time.monotonic()
            if now + 3 * (now - began) > deadline:
                break
        if log2_ratio < _LOG2_TOO_RARE:
            raise UnsupportedError("a search from a random string found only improbable outcomes")
        return Likely(bits, Drawn.APPROXIMATELY)


def _spliced(bits: str, start: int, part: str) -> str:
    return bits[:start] + part + bits[start + len(part) :]
