"""What a generated circuit shares with the public files of its family, whatever its seed.

The digests are those of the public files, as `make test-reference` checks.
"""

from hashlib import sha256

ROOTS = ("rx", "ry", "sw")
GRCS_DIGESTS = {
    ("cz", "4x4", 10): "c6a162d3e44c51cc",
    ("cz", "4x5", 10): "ee20a3186a27e498",
    ("cz", "10x10", 20): "fda1882287a81ed0",
    ("iswap", "4x4", 10): "6752964784ffd4fe",
    ("iswap", "4x5", 10): "84601883d1d7d2de",
    ("iswap", "10x10", 20): "21891dc7a917959f",
}
"""By gate, grid and depth."""
SYCAMORE_DIGESTS = {10: "a7a2a6645be9934d", 12: "83ca9761ee5d336a", 20: "320bb73135c58b10"}
"""By cycles."""
EAGLE_DIGEST = "6e78a8f066ccb465"


def grcs_skeleton(text):
    return text.replace("y_1_2", "x_1_2").strip().split("\n")


def sycamore_skeleton(circuit):
    return [("root" if gate.name in ROOTS else gate.name, gate.qubits) for gate in circuit.gates]


def digest(skeleton):
    return sha256(repr(skeleton).encode()).hexdigest()[:16]
