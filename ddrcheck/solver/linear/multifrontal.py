"""L J Lᵀ of the condensed system, with J = +1 on the moments and −1 on the deflections.

Each node of the dissection adds up what its children leave in a dense front, and LAPACK eliminates
its unknowns. No global matrix is formed, and only lower triangles are used.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.linalg import blas, lapack

from ddrcheck.solver.element.arrays import Floats, Indices
from ddrcheck.solver.linear.condensation import Elements
from ddrcheck.solver.linear.dissection import Dissection

# Adding one block costs about as much as adding this many scattered entries.
_BLOCK_COST = 300


class _Part(NamedTuple):
    """A symmetric matrix on some unknowns, which are numbered in the order of elimination."""

    unknowns: Indices
    matrix: Floats


class _Step(NamedTuple):
    """The columns of L J for the `pivots`: their triangle of L, packed, and the rows `rest`."""

    pivots: slice
    triangle: Floats
    rest: Indices
    below: Floats


class Factors:
    """Raises LinAlgError if rounding has given a pivot the wrong sign."""

    def __init__(self, elements: Sequence[Elements], tree: Dissection) -> None:
        self._order, self._steps = tree.order, list[_Step]()
        counts = tree.counts.ravel()
        self._signs = np.repeat(np.resize([1.0, -1.0], len(counts)), counts)
        ranks, by_leaf = np.argsort(tree.order), defaultdict(list)
        for batch in elements:
            parts = map(_Part, ranks[batch.unknowns], batch.matrix)
            for leaf, part in zip(tree.leaves[batch.cells].tolist(), parts, strict=True):
                by_leaf[leaf].append(part)
        waiting: list[_Part] = []
        for leaf, by_height in enumerate(tree.counts.tolist()):
            waiting.append(self._eliminated(_front(by_leaf.pop(leaf), False), *by_height[0]))
            # The leaf completes one node for each 1 that ends its number.
            for height in range(1, (leaf ^ (leaf + 1)).bit_length()):
                front = _front([waiting.pop(), waiting.pop()], True)
                waiting.append(self._eliminated(front, *by_height[height]))

    def solve(self, right: Floats) -> Floats:
        x = right[self._order]
        for pivots, triangle, rest, below in self._steps:
            x[pivots] = found = blas.dtpsv(below.shape[1], triangle, x[pivots], lower=1)
            x[rest] -= below @ found
        x *= self._signs
        for pivots, triangle, rest, below in reversed(self._steps):
            known = x[pivots] - x[rest] @ below
            x[pivots] = blas.dtpsv(len(known), triangle, known, lower=1, trans=1)
        solution = np.empty_like(x)
        solution[self._order] = x
        return solution

    def _eliminated(self, front: _Part, moments: int, deflections: int) -> _Part:
        """The Schur complement of the front's first unknowns."""
        (unknowns, matrix), count = front, moments + deflections
        if not count:
            return front
        lower = _signed_cholesky(matrix[:count, :count], moments)
        below, remainder = matrix[count:, :count], matrix[count:, count:]
        if len(below):
            below = _divided(below, lower)
            for sign, columns in ((-1, below[:, :moments]), (1, below[:, moments:])):
                if columns.size:
                    remainder = blas.dsyrk(sign, columns, 1, remainder, lower=1, overwrite_c=1)
            below[:, moments:] *= -1
        pivots = slice(int(unknowns[0]), int(unknowns[0]) + count)
        self._steps.append(_Step(pivots, lapack.dtrttp(lower, "L")[0], unknowns[count:], below))
        return _Part(unknowns[count:], remainder)


def _front(parts: Sequence[_Part], are_sorted: bool) -> _Part:
    """The sum of the parts, with its unknowns in order."""
    unknowns = np.sort(np.concatenate([part.unknowns for part in parts]))
    unknowns = np.concatenate([unknowns[:1], unknowns[1:][unknowns[1:] != unknowns[:-1]]])
    size = len(unknowns)
    entries = np.zeros(size * size)
    matrix = entries.reshape(size, size).T
    for part in parts:
        places = unknowns.searchsorted(part.unknowns)
        if not (are_sorted and _added_in_blocks(matrix, places, part.matrix)):
            np.add.at(entries, (size * places[:, None] + places).ravel(), part.matrix.T.ravel())
    return _Part(unknowns, matrix)


def _added_in_blocks(matrix: Floats, places: Indices, part: Floats) -> bool:
    """False, with nothing done, if the places do not come in a few long runs."""
    breaks = (places[1:] - places[:-1] != 1).nonzero()[0] + 1
    if _BLOCK_COST * (len(breaks) + 1) ** 2 > 2 * part.size:
        return False
    runs = [
        (slice(start, stop), slice(place := int(places[start]), place + stop - start))
        for start, stop in pairwise([0, *breaks.tolist(), len(places)])
    ]
    for number, (rows, to_rows) in enumerate(runs, 1):
        for columns, to_columns in runs[:number]:
            block = matrix[to_rows, to_columns]
            block += part[rows, columns]
    return True


def _signed_cholesky(matrix: Floats, moments: int) -> Floats:
    """L, where the first `moments` signs are positive and the others negative."""
    if moments in (0, len(matrix)):
        return _cholesky(matrix if moments else -matrix)
    lower = np.zeros(matrix.shape, order="F")
    lower[:moments, :moments] = first = _cholesky(matrix[:moments, :moments])
    lower[moments:, :moments] = coupling = _divided(matrix[moments:, :moments], first)
    lower[moments:, moments:] = _cholesky(coupling @ coupling.T - matrix[moments:, moments:])
    return lower


def _cholesky(matrix: Floats) -> Floats:
    lower, failure = lapack.dpotrf(matrix, lower=1, clean=0)
    if failure:
        raise np.linalg.LinAlgError("a pivot has the wrong sign")
    return np.asarray(lower)


def _divided(matrix: Floats, lower: Floats) -> Floats:
    """matrix L⁻ᵀ."""
    return np.asarray(blas.dtrsm(1, lower, matrix, side=1, lower=1, trans_a=1))
