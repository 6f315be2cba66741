"""How plots look: the page's widths, the fonts, and one colour and marker per simulator."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import count
from typing import Any

from feynbench.reports.tables.table import printable

INCHES = {"one": 3.375, "two": 7.0}
"""A column and the text of a two-column journal page."""
GREY = "#555555"
RC: dict[Any, Any] = {
    **{"font.size": 8, "axes.titlesize": 8, "figure.titlesize": 8.5, "figure.labelsize": 8},
    **{"xtick.labelsize": 7, "ytick.labelsize": 7, "legend.fontsize": 7, "legend.frameon": False},
    **{"legend.columnspacing": 1.2, "legend.handletextpad": 0.5, "legend.borderpad": 0.1},
    "legend.handlelength": 2.6,
    **{"axes.linewidth": 0.6, "xtick.major.width": 0.6, "ytick.major.width": 0.6},
    **{"axes.spines.top": False, "axes.spines.right": False, "axes.axisbelow": True},
    **{"axes.grid": True, "grid.color": "#E6E6E6", "grid.linewidth": 0.5},
    **{"lines.linewidth": 1.1, "lines.markersize": 4, "lines.markeredgewidth": 0.8},
    "text.parse_math": False,  # A dollar sign in a user's label is a dollar sign.
    **{"pdf.fonttype": 42, "ps.fonttype": 42},  # Journals refuse Type 3 fonts.
    "svg.fonttype": "none",
    "svg.hashsalt": "feynbench",
}
# Both fonts come with matplotlib. STIX is a Times; later names serve a browser or a missing sign.
FONTS: dict[str, dict[Any, Any]] = {
    "sans": {},
    "serif": {
        "font.family": ["STIXGeneral", "serif", "DejaVu Sans"],
        **{
            key: size + 1 for key, size in RC.items() if key.endswith("size") and "lines" not in key
        },
    },
}
# Okabe and Ito's palette for colour-blind readers, without its yellow, then three of Paul Tol's.
_COLOURS = (
    *("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"),
    *("#882255", "#999933", "#332288"),
)
_MARKERS = "os^DvP<d>hp"
# Lines that coincide show through one another's gaps, and stay apart in greyscale.
_DASHES = ((0, (6, 1.2)), "-", (0, (3.5, 1.5)), (0, (6, 1.2, 1.2, 1.2)), (0, (2, 1.2)))
_USUAL = ("feynmandd", "feynrank", "quimb", "tensorcircuit", "quimb tuned", "treesa", "qsim")


@dataclass(frozen=True)
class Style:
    colour: str
    marker: str
    dashes: Any = "-"

    def filled(self) -> dict[str, Any]:
        return {"color": self.colour, "marker": self.marker}

    def joined(self) -> dict[str, Any]:
        return self.filled() | {"linestyle": self.dashes}

    def hollow(self) -> dict[str, Any]:
        """For a run that gave no answer, and for nothing else."""
        return self.filled() | {"markerfacecolor": "none", "linestyle": "none"}


def nth_style(index: int) -> Style:
    return Style(
        _COLOURS[index % len(_COLOURS)],
        _MARKERS[index % len(_MARKERS)],
        _DASHES[index % len(_DASHES)],
    )


def simulator_styles(labels: Sequence[str]) -> dict[str, Style]:
    """The usual simulators look the same in every sweep. Others take the styles left over."""
    usual = {_USUAL.index(label.lower()): label for label in labels if label.lower() in _USUAL}
    indexes = {label: index for index, label in usual.items()}
    free = (index for index in count() if index not in usual)
    return {
        label: nth_style(indexes[label] if label in indexes else next(free)) for label in labels
    }


def drawable(value: object) -> str:
    """`value` on one line, with each character that the font lacks as its code point."""
    return "".join(c if ord(c) in _glyphs() else f"[U+{ord(c):04X}]" for c in printable(value))


@cache
def _glyphs() -> frozenset[int]:
    from matplotlib import font_manager

    return frozenset(font_manager.get_font(font_manager.findfont("DejaVu Sans")).get_charmap())
