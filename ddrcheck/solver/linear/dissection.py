"""Nested dissection of the cells, and the order of elimination that follows from it.

The cells are halved `depth` times. A leaf of that tree has a number whose bits tell its way down,
so the leaves a and b first meet at the height of the highest bit in which they differ.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree

from ddrcheck.solver.domain.numbering import CellBatch
from ddrcheck.solver.element.arrays import Floats, Indices
from ddrcheck.solver.element.monomials import AFFINE

# A leaf's cells have about this many unknowns in all. Smaller leaves cost time, and larger, memory.
_LEAF = 150
_DIRECTIONS = np.array([(1, 0), (0, 1), (1, 1), (1, -1)])


@dataclass(frozen=True)
class Dissection:
    """`leaves` by cell; `order` lists the unknowns as they are eliminated.

    `counts` (leaf, height, 2) tells how many moments and deflections go at the node of that height
    whose last leaf it is.
    """

    depth: int
    leaves: Indices
    order: Indices
    counts: Indices


def dissection(batches: Sequence[CellBatch], centers: Floats, shared: int) -> Dissection:
    """A shared unknown goes at the lowest node that has all its cells."""
    total = sum(batch.shared.size for batch in batches)
    depth = max(1, min(len(centers), total // _LEAF)).bit_length() - 1
    pairs = _neighbours(batches)
    leaves = _halved(centers, pairs, depth)
    first, last = np.full(shared, 2**depth), np.zeros(shared, np.intp)
    for batch in batches:
        spread = np.repeat(leaves[batch.cells], batch.shared.shape[1])
        np.minimum.at(first, batch.shared.ravel(), spread)
        np.maximum.at(last, batch.shared.ravel(), spread)
    own = np.repeat(leaves, AFFINE)
    heights = np.r_[_meeting(first, last), np.repeat(_delays(leaves, pairs, depth), AFFINE)]
    first, last = np.r_[first, own], np.r_[last, own]
    nodes = (last | (2**heights - 1)) * (depth + 1) + heights
    steps = 2 * nodes + (np.arange(len(nodes)) >= shared)
    counts = np.bincount(steps, minlength=2**depth * (depth + 1) * 2).reshape(-1, depth + 1, 2)
    # Sorting by leaves keeps together what neighbours share, so that fronts add in large blocks.
    return Dissection(depth, leaves, np.lexsort((last, first, steps)), counts)


def _neighbours(batches: Sequence[CellBatch]) -> Indices:
    """The two cells of each interior edge, as two rows."""
    edges = np.concatenate([batch.edges.ravel() for batch in batches])
    cells = np.concatenate([np.repeat(batch.cells, batch.edges.shape[1]) for batch in batches])
    order = np.argsort(edges, kind="stable")
    (twins,) = np.nonzero(np.diff(edges[order]) == 0)
    return np.stack([cells[order[twins]], cells[order[twins + 1]]])


def _halved(centers: Floats, pairs: Indices, depth: int) -> Indices:
    """Each part is cut at its median, across whichever direction cuts the fewest edges."""
    everyone, parts = np.arange(len(centers)), np.zeros(len(centers), np.intp)
    orders = [np.argsort(centers @ direction, kind="stable") for direction in _DIRECTIONS]
    for level in range(depth):
        sizes = np.bincount(parts)
        is_upper = everyone >= np.repeat(np.cumsum(sizes) - sizes // 2, sizes)
        pairs = pairs[:, parts[pairs[0]] == parts[pairs[1]]]
        sides, cuts = np.empty((len(orders), len(parts)), bool), []
        for side, order in zip(sides, orders, strict=True):
            order[:] = order[np.argsort(parts[order], kind="stable")]
            side[order] = is_upper
            cuts.append(np.bincount(parts[pairs[0]], side[pairs[0]] != side[pairs[1]], 2**level))
        parts = 2 * parts + sides[np.argmin(cuts, axis=0)[parts], everyone]
    return parts


def _delays(leaves: Indices, pairs: Indices, depth: int) -> Indices:
    """The height at which each cell's affine deflection can go without a zero pivot.

    The moments on one edge balance any load on a cell. So each cell waits for the edge to its
    parent in a spanning tree, chosen to make the waits short. A root waits until the end.
    """
    count = len(leaves)
    # One more node, with a costly link to every cell, roots a tree in each piece of the plate.
    links = np.c_[pairs, [np.arange(count), np.full(count, count)]].astype(np.int32)
    costs = np.r_[1.0 + _meeting(*leaves[pairs]), np.full(count, depth + 2)]
    tree = minimum_spanning_tree(sparse.csr_matrix((costs, tuple(links)), shape=(count + 1,) * 2))
    parents = breadth_first_order(tree, count, directed=False)[1][:-1]
    return np.where(parents == count, depth, _meeting(leaves, leaves[parents % count]))


def _meeting(first: Indices, second: Indices) -> Indices:
    return np.asarray(np.frexp(first ^ second)[1], np.intp)
