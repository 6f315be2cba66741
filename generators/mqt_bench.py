"""The algorithms of MQT Bench (Quetschlich, Burgholzer and Wille, Quantum 7, 1062)."""

import random
from dataclasses import replace
from types import ModuleType
from typing import Annotated, Any, Literal

from feynbench.circuits import Circuit, Gate, InputError, load, unknown_name
from feynbench.circuits.limits import check_size
from feynbench.generators.family import check_at_least

# These take a seed. MQT Bench fixes the random choices of the others.
_SEEDED = ("graphstate", "qaoa")


def _lower(name: str) -> str:
    return name.lower()


def _package() -> ModuleType:
    try:
        import mqt.bench.benchmark_generation
        import mqt.bench.benchmarks
    except ImportError:
        raise InputError(
            "MQT Bench is not installed. In feynbench's folder, run: pip install '.[mqt]'"
        ) from None
    package: ModuleType = mqt.bench
    return package


def mqt_bench(
    rng: random.Random,
    *,
    algorithm: Annotated[str, _lower],
    n: int,
    input: Literal["zeros", "random"] = "zeros",
) -> Circuit:
    """The circuit at MQT Bench's algorithmic level, which no compiler has touched, on n qubits.

    MQT Bench's arithmetic prepares no operands. With `input="random"`, X gates first prepare a
    uniformly random bit string.
    """
    try:
        circuit = load(_qiskit_circuit(rng, algorithm, n))
    except InputError as error:
        raise InputError(f"mqt_bench: {algorithm} with n = {n}: {error}") from None
    if input == "zeros":
        return circuit
    flips = [Gate("x", (qubit,)) for qubit in range(circuit.num_qubits) if rng.getrandbits(1)]
    return replace(circuit, gates=(*flips, *circuit.gates))


def _qiskit_circuit(rng: random.Random, algorithm: str, n: int) -> Any:
    options = {"seed": rng.getrandbits(31)} if algorithm in _SEEDED else {}
    package = _package()
    shared_state = random.getstate()  # Some algorithms reseed Python's shared generator.
    try:
        return package.benchmark_generation.get_benchmark_alg(algorithm, n, **options)
    except Exception as error:  # Each algorithm has its own sizes, and its own way to refuse.
        raise InputError(f"MQT Bench refuses it: {str(error) or type(error).__name__}") from None
    finally:
        random.setstate(shared_state)


def check_mqt_bench(*, algorithm: str, n: int, input: str) -> None:
    """Refuse unknown algorithms, and sizes past the limits."""
    names = _package().benchmarks.get_available_benchmark_names()
    if algorithm not in names:
        raise InputError(unknown_name("algorithm", algorithm, names))
    check_at_least(1, n=n)
    check_size(n)
    if algorithm == "grover":  # About 2^(n/2) rounds: Qiskit would fill the memory with them.
        check_size(n, n * 2 ** (n // 2))
