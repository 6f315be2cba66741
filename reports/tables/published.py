"""The figures in the three result tables of arXiv:2510.06775, as printed there.

Cheng, Wang, Deng, Chen and Ji, "Breaking the Treewidth Barrier in Quantum Circuit Simulation with
Decision Diagrams". Each figure is a mean over 10 circuits.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pandas import DataFrame

NOTES = (
    "The paper's figures are those of Cheng, Wang, Deng, Chen and Ji, arXiv:2510.06775: means "
    "over 10 circuits per row, which are not the circuits run here.",
    "Warning: the machines differ. The paper's had two Intel Xeon Platinum 8358P and 512 GiB, and "
    "its limits, versions and threads may differ too. Its FeynmanDD is the authors' own program.",
    "The authors' linear-network files have a CZ on i < j when α_j = 1. Our generator follows the "
    "paper's equation, with a CZ when α_i and α_j differ, so the two families are not the same.",
    "The paper's quimb ran out of memory on one circuit of lrw_iqp n=30, k=5.",
)
_SIZES: list[dict[str, Any]] = [{"n": n, "k": k} for n in (20, 30, 40) for k in (5, 7)]
_GRIDS = ("4x4", "4x5", "5x5")
_ROWS: dict[str, list[dict[str, Any]]] = {
    "linear_network": _SIZES,
    "grcs": [{"gate": g, "grid": grid, "depth": 10} for g in ("cz", "iswap") for grid in _GRIDS],
    "lrw_iqp": [size | {"phases": "all"} for size in _SIZES],
}
# For a family and a simulator, each field down the rows above.
_FIGURES = {
    ("linear_network", "feynmandd"): {
        "total_s": (0.002, 0.003, 0.003, 0.003, 0.004, 0.005),
        "peak_mb": (12.88, 12.88, 12.90, 12.83, 12.87, 12.88),
    },
    ("linear_network", "quimb"): {
        "contract_s": (0.0033, 0.0031, 0.0090, 0.0154, 0.7052, 0.9697),
        "total_s": (1.7682, 2.1038, 3.8352, 4.2740, 7.9125, 11.2940),
        "peak_mb": (202.93, 204.79, 213.92, 220.81, 932.70, 1433.34),
    },
    ("linear_network", "tensorcircuit"): {
        "contract_s": (1.81, 1.83, 3.31, 3.42, 5.80, 6.20),
        "total_s": (34.78, 42.73, 86.50, 95.95, 127.72, 129.52),
        "peak_mb": (473.47, 477.11, 539.16, 558.22, 821.91, 1293.28),
    },
    ("grcs", "feynmandd"): {
        "total_s": (0.0069, 0.0123, 0.0235, 0.0186, 0.0485, 0.1024),
        "peak_mb": (5.73, 7.13, 9.66, 8.41, 15.80, 28.03),
    },
    ("grcs", "quimb"): {
        "contract_s": (0.0015, 0.0012, 0.0013, 0.0012, 0.0012, 0.0015),
        "total_s": (0.82200, 11.1465, 0.49820, 20.9540, 11.1722, 0.49450),
        "peak_mb": (196.75, 204.42, 200.52, 204.62, 201.10, 199.61),
    },
    ("grcs", "tensorcircuit"): {
        "contract_s": (0.46, 0.59, 0.68, 0.46, 0.57, 0.66),
        "total_s": (13.53, 23.39, 30.87, 16.92, 21.13, 28.70),
        "peak_mb": (418.82, 427.34, 434.68, 425.38, 432.32, 440.32),
    },
    ("lrw_iqp", "feynmandd"): {
        "total_s": (0.0050, 0.0104, 0.0102, 0.0317, 0.0146, 0.0511),
        "peak_mb": (5.04, 6.34, 6.25, 10.99, 7.50, 15.79),
    },
    ("lrw_iqp", "quimb"): {
        "contract_s": (0.0034, 0.0034, 0.1457, 0.1387, 4.8298, 14.951),
        "total_s": (2.0102, 2.2925, 6.0830, 5.7132, 50.317, 258.46),
        "peak_mb": (200.68, 201.47, 389.12, 330.47, 3960.82, 10794.56),
    },
    ("lrw_iqp", "tensorcircuit"): {
        "contract_s": (1.39, 1.31, 3.18, 3.24, 140.87, 186.46),
        "total_s": (78.30, 58.13, 110.55, 110.97, 268.17, 312.41),
        "peak_mb": (455.77, 453.52, 647.22, 703.99, 66586.96, 102544.06),
    },
}
_OUT_OF_MEMORY = ("lrw_iqp", "quimb", 2)


def published_figures() -> DataFrame:
    """One line per row and simulator. `partial` marks the mean that leaves out a failed run."""
    import pandas

    return pandas.DataFrame(
        {"family": family, "parameters": parameters, "simulator": simulator}
        | {field: values[index] for field, values in fields.items()}
        | {"partial": (family, simulator, index) == _OUT_OF_MEMORY}
        for (family, simulator), fields in _FIGURES.items()
        for index, parameters in enumerate(_ROWS[family])
    )
