"""Small matrices as lists of rows. NumPy would triple the start-up of a run of our engines."""

from collections.abc import Sequence
from operator import mul

Matrix = list[list[complex]]


def diagonal(*entries: complex) -> Matrix:
    return [[x if i == j else 0 for j in range(len(entries))] for i, x in enumerate(entries)]


def scaled(factor: complex, matrix: Matrix) -> Matrix:
    return [[factor * entry for entry in row] for row in matrix]


def transpose(matrix: Matrix) -> Matrix:
    return [list(column) for column in zip(*matrix, strict=True)]


def adjoint(matrix: Matrix) -> Matrix:
    return [[entry.conjugate() for entry in column] for column in zip(*matrix, strict=True)]


def product(left: Matrix, *others: Matrix) -> Matrix:
    for right in others:
        columns = transpose(right)
        left = [[sum(map(mul, row, column)) for column in columns] for row in left]
    return left


def kron(left: Matrix, right: Matrix) -> Matrix:
    """The tensor product, with `left` on the more significant bits."""
    return [[x * y for x in upper for y in lower] for upper in left for lower in right]


def determinant(matrix: Matrix) -> complex:
    first, *rest = matrix
    if not rest:
        return first[0]
    minors = ([row[:j] + row[j + 1 :] for row in rest] for j in range(len(first)))
    return sum((-1) ** j * first[j] * determinant(minor) for j, minor in enumerate(minors))


def distance(left: Matrix, right: Matrix) -> float:
    """The largest difference between two entries at the same place."""
    rows = zip(left, right, strict=True)
    return max(abs(x - y) for pair in rows for x, y in zip(*pair, strict=True))


def unitarity_error(matrix: Matrix) -> float:
    """The largest entry of M†M − 1."""
    if any(abs(entry.real) > 1e100 or abs(entry.imag) > 1e100 for row in matrix for entry in row):
        return float("inf")
    return distance(product(adjoint(matrix), matrix), diagonal(*[1] * len(matrix)))


def nearest_unitary(matrix: Matrix) -> Matrix:
    """For a nearly unitary matrix. Each step M ← M(3 − M†M)/2 doubles the correct digits."""
    for _ in range(4):
        if unitarity_error(matrix) < 4e-15:
            break
        gram = product(adjoint(matrix), matrix)
        step = [[1.5 * (i == j) - x / 2 for j, x in enumerate(row)] for i, row in enumerate(gram)]
        matrix = product(matrix, step)
    return matrix


def to_params(matrix: Matrix) -> tuple[float, ...]:
    """The entries row by row, as pairs of real and imaginary part. No zero is negative."""
    return tuple(part + 0.0 for row in matrix for x in row for part in (x.real, x.imag))


def from_params(params: Sequence[float]) -> Matrix:
    """The square matrix that `to_params` wrote."""
    entries = [complex(re, im) for re, im in zip(params[::2], params[1::2], strict=True)]
    size = round(len(entries) ** 0.5)
    return [entries[start : start + size] for start in range(0, len(entries), size)]
