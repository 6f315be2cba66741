"""The distribution of the CCZ gates of linear-network circuits."""

from collections import Counter
from math import comb


def assert_triples_are_uniform_in_uniform_windows(circuits, n, k):
    """Compares the counts of each span and each first qubit with those of the distribution."""
    triples = [gate.qubits for each in circuits for gate in each.gates if gate.name == "ccz"]
    assert len(triples) == n * len(circuits) > 0
    spans, firsts = Counter(c - a for a, _, c in triples), Counter(a for a, _, _ in triples)
    assert set(spans) == set(range(2, k))
    shares = [(spans[span], (k - span) * (span - 1)) for span in range(2, k)]
    for first in range(n):
        windows = [start for start in range(n - k + 1) if start <= first < start + k]
        weight = sum(comb(start + k - 1 - first, 2) for start in windows) / (n - k + 1)
        shares.append((firsts[first], weight))
    for count, weight in shares:
        expected = len(triples) * weight / comb(k, 3)
        assert abs(count - expected) <= 4 * expected**0.5
