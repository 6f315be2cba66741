"""Keeping marks and tick labels from hiding one another, once the layout has fixed their places."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike, NDArray

_COVERED_WITHIN = 1.6  # Points, as are the next two.
_RIM = 2.4
_CHARACTER = 4.4
_MOST_RIMS = 4
_MOST_POINTS = 1500


def reveal_covered(panel: Axes, series: Sequence[Line2D]) -> None:
    """Where a later series covers a marker, draw that marker larger, so that its rim shows."""
    above: list[tuple[Line2D, NDArray[np.float64], NDArray[np.int64]]] = []
    for line in reversed(series):
        data = np.asarray(line.get_xydata(), dtype=float)
        if not 0 < len(data) <= _MOST_POINTS:
            continue
        places, rims = _in_points(panel, data), np.zeros(len(data), dtype=np.int64)
        for other, others, their_rims in above:
            if (other.get_color(), other.get_marker()) != (line.get_color(), line.get_marker()):
                is_near = np.linalg.norm(places[:, None] - others, axis=2) < _COVERED_WITHIN
                rims = np.maximum(rims, (is_near * (their_rims + 1)).max(axis=1))
        above.append((line, places, np.minimum(rims, _MOST_RIMS)))
    for line, _, rims in above:
        for count in np.unique(rims[rims > 0]):
            larger = Line2D(*np.asarray(line.get_xydata())[rims == count].T)
            larger.update_from(line)
            size = line.get_markersize() + _RIM * count
            larger.set(markersize=size, linestyle="none", zorder=line.zorder, in_layout=False)
            panel.add_artist(larger)


def legible_labels(panel: Axes, ticks: Mapping[float, str]) -> list[str]:
    """The labels of the horizontal `ticks`, blank where there is no room. All ticks stay."""
    places, texts = _in_points(panel, [(x, 1) for x in ticks])[:, 0], list(ticks.values())

    def is_clear(left: int, right: int) -> bool:
        needed = _CHARACTER * (len(texts[left]) + len(texts[right]) + 2) / 2
        return bool(places[right] - places[left] >= needed)

    kept = [0]
    for index in range(1, len(texts)):
        if is_clear(kept[-1], index):
            kept.append(index)
    if len(texts) > 2 and np.allclose(np.diff(places, 2), 0, atol=0.1):
        # Evenly spaced ticks keep evenly spaced labels, and both ends if they can.
        last = len(texts) - 1
        strides = sorted(range(1, last + 1), key=lambda step: step * (2 if last % step else 1))
        for step in strides:
            if all(is_clear(index - step, index) for index in range(step, last + 1, step)):
                kept = list(range(0, last + 1, step))
                break
    return [text if index in kept else "" for index, text in enumerate(texts)]


def _in_points(panel: Axes, data: ArrayLike) -> NDArray[np.float64]:
    panel.get_xlim(), panel.get_ylim()  # These settle any pending autoscaling.
    return np.asarray(panel.transData.transform(data) * 72 / panel.figure.dpi, dtype=np.float64)
