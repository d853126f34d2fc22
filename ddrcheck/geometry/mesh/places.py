"""Points and lines of a mesh, as messages give them."""

from collections import defaultdict

import numpy as np

from ddrcheck.geometry.components import representatives
from ddrcheck.geometry.mesh.vertices import Doubles

_MOST_PLACES = 3


def whereabouts(segments: Doubles) -> str:
    """Such as "from (0, 1) to (2, 1)", for each run of segments (segment, end, 2)."""
    points, ends = np.unique(segments.reshape(-1, 2), axis=0, return_inverse=True)
    runs = defaultdict(list)
    for point, root in sorted(representatives(ends.reshape(-1, 2).tolist()).items()):
        runs[root].append(point)
    is_tip, told = np.bincount(ends.ravel()) == 1, []
    for run in list(runs.values())[:_MOST_PLACES]:
        tips = [point for point in run if is_tip[point]]
        first, *_, last = map(point_text, points[tips if len(tips) > 1 else run * 2])
        told.append(f"from {first} to {last}" if len(tips) > 1 else f"in a loop through {first}")
    more = len(runs) - len(told)
    return " and ".join(told) + f", and in {more} more place{'s' * (more > 1)}" * (more > 0)


def point_text(point: Doubles | tuple[float, float], digits: int = 7) -> str:
    """A point, as messages give it."""
    return f"({point[0] + 0.0:.{digits}g}, {point[1] + 0.0:.{digits}g})"
