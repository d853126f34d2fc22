"""Points that differ only by round-off, as where two parts were meshed apart."""

import math

import numpy as np

from ddrcheck.geometry.components import representatives
from ddrcheck.geometry.mesh.corners import Corners
from ddrcheck.geometry.mesh.vertices import Indices, MeshPoints
from ddrcheck.runtime.errors import InputError

# A gap is taken for round-off if it is this much shorter than the edges on either side of it.
_ROUND_OFF = 1e-2
# More neighbours than this for each point mean a tolerance larger than the cells.
_CROWD = 50


def welded(points: MeshPoints, corners: Corners, tolerance: float) -> tuple[Corners, Indices]:
    """Each point replaced by the first within the tolerance of it, and that one for each point."""
    from scipy.spatial import KDTree

    tree, too_large = KDTree(points.doubles), f"the weld tolerance {tolerance:g} is too large"
    if tree.count_neighbors(tree, tolerance) > _CROWD * len(points):
        raise InputError(f"{too_large}: it spans whole cells")
    first, firsts = np.arange(len(points)), dict[int, int]()
    pairs = tree.query_pairs(tolerance, output_type="ndarray").tolist()
    for point, group in sorted(representatives(pairs).items()):
        first[point] = firsts.setdefault(group, point)
    moves = np.linalg.norm(points.doubles - points.doubles[first], axis=1)
    if moves[farthest := int(moves.argmax())] > tolerance:
        raise InputError(
            f"the weld tolerance {tolerance:g} joins vertices {points.numbers[first[farthest]]} and"
            f" {points.numbers[farthest]} through others, but they are {moves[farthest]:.2g} apart"
        )
    # A side whose ends are welded vanishes.
    kept = first[corners.vertex] != first[corners.next_vertex]
    sizes = np.add.reduceat(kept.astype(np.intp), corners.first)
    for cell in np.flatnonzero(sizes < 3).tolist():
        raise InputError(f"{too_large}: it collapses cell {corners.cell_numbers[cell]}")
    return Corners(first[corners.vertex[kept]], sizes, corners.cell_numbers), first


def suggested_tolerance(points: MeshPoints, corners: Corners, outer: Indices) -> float | None:
    """A power of ten that welds the boundary points which nearly coincide, if there are any."""
    from scipy.spatial import KDTree

    starts, ends = corners.vertex[outer], corners.next_vertex[outer]
    lengths = np.linalg.norm(points.doubles[ends] - points.doubles[starts], axis=1)
    shortest = np.full(len(points), np.inf)
    for end in (starts, ends):
        np.minimum.at(shortest, end, lengths)
    boundary = np.unique(starts)
    gaps, nearest = KDTree(points.doubles[boundary]).query(points.doubles[boundary], k=[2])
    gaps, sizes = np.ravel(gaps), shortest[boundary]
    close = gaps <= _ROUND_OFF * np.minimum(sizes, sizes[np.ravel(nearest)])
    if not close.any():
        return None
    # Points that differ may round to one double.
    widest = max(float(gaps[close].max()), 1e-16 * float(sizes[close].min()), 1e-300)
    return float(f"1e{math.ceil(math.log10(2 * widest))}")
