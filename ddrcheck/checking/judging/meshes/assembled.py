"""An assembled operator of theirs beside the cells' shares of ours, on the global coordinates."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ddrcheck.checking.judging.discrepancy import Doubles, norm
from ddrcheck.checking.judging.meshes.locating import places_above, worst_first
from ddrcheck.checking.judging.results import Place
from ddrcheck.checking.snapshots import contents
from ddrcheck.checking.snapshots.meshes.global_frame import GlobalFrame


class Assembly:
    """Vectors run over the entries that some cell has, each once; `strays` are their others.

    `weights` make each entry relative to the cells that have it, and to no cell elsewhere.
    """

    def __init__(
        self, frame: GlobalFrame, name: str, shares: Sequence[Doubles], theirs: Any
    ) -> None:
        self.frame, self.name, self.shares = frame, name, shares
        self.spaces = target, source = contents.sides(frame.complex, name)
        self.is_product = name not in frame.complex.sequence
        self.shape = frame.sizes[target], (width := frame.sizes[source])
        pairs = zip(frame.indices[target], frame.indices[source], strict=True)
        keys = [np.add.outer(rows * width, columns) for rows, columns in pairs]
        self._keys, self.entry, self.counts = np.unique(
            np.concatenate([key.ravel() for key in keys]), return_inverse=True, return_counts=True
        )
        parts = np.split(self.entry, np.cumsum([key.size for key in keys])[:-1])
        self.of_cell = [part.reshape(key.shape) for part, key in zip(parts, keys, strict=True)]
        self.rows, self.columns = np.divmod(self._keys, width)
        self.ours = self.summed(shares) / (1 if self.is_product else self.counts)
        listed = sparse.coo_array(theirs)
        wanted = listed.row.astype(np.intp) * width + listed.col
        found = np.searchsorted(self._keys, wanted).clip(max=len(self._keys) - 1)
        inside = self._keys[found] == wanted
        self.theirs = np.bincount(found[inside], listed.data[inside], len(self._keys)).astype(float)
        self.strays = listed.row[~inside], listed.col[~inside], listed.data[~inside]
        self.weigh([norm(self.own(cell, share)) for cell, share in enumerate(shares)])

    def weigh(self, norms: Sequence[float]) -> None:
        """From the size of each cell's share, in its own frame."""
        (target, source), frame = self.spaces, self.frame
        heights, widths = np.zeros(self.shape[0]), np.zeros(self.shape[1])
        for cell, size in enumerate(norms):
            rows, left = frame.indices[target][cell], np.abs(frame.factors[target][cell])
            columns, right = frame.indices[source][cell], np.abs(frame.factors[source][cell])
            if self.is_product:
                widths[columns] = heights[rows] = np.hypot(heights[rows], left * size**0.5)
            else:
                heights[rows] = np.maximum(heights[rows], size / left)
                widths[columns] = np.maximum(widths[columns], right)
        self.row_weights, self.column_weights = 1 / heights, 1 / widths
        self.weights: Doubles = self.row_weights[self.rows] * self.column_weights[self.columns]

    def summed(self, shares: Sequence[Doubles]) -> Doubles:
        values = np.concatenate([share.ravel() for share in shares])
        return np.bincount(self.entry, values, len(self._keys)).astype(float)

    def own(self, cell: int, matrix: Doubles) -> Doubles:
        """A matrix on a cell's global coordinates, in that cell's orthonormal frame."""
        left, right = (self.frame.factors[space][cell] for space in self.spaces)
        return np.asarray(matrix * np.outer(1 / left if self.is_product else left, 1 / right))

    def matrix(self, values: Doubles) -> Any:
        return sparse.csr_array((values, (self.rows, self.columns)), self.shape)

    @cached_property
    def difference(self) -> Doubles:
        """Weighted."""
        return np.asarray((self.theirs - self.ours) * self.weights)

    def cell_errors(self) -> Doubles:
        """For each cell, the operator norm of the difference on its rows and columns."""
        errors, source = [], self.spaces[1]
        for cell, entries in enumerate(self.of_cell):
            part = self.difference[entries]
            if not self.is_product:
                # A row on this cell may not hide behind a larger neighbour of its column.
                weights = self.column_weights[self.frame.indices[source][cell]]
                part = part / (weights * self.frame.factors[source][cell])
            errors.append(norm(part))
        return np.array(errors)

    def stray_errors(self) -> Doubles:
        rows, columns, values = self.strays
        return np.asarray(np.abs(values) * self.row_weights[rows] * self.column_weights[columns])

    def places(self, errors: Doubles, tolerance: float) -> tuple[Place, ...]:
        """The blocks with an entry at fault. A failure always has one, even if spread thin."""
        sizes = np.abs(np.concatenate([errors, self.stray_errors()]))
        sizes[np.isnan(sizes)] = np.inf
        floor, found = min(tolerance, float(sizes.max()) / 2), []
        for axis, own in enumerate((self.rows, self.columns)):
            indices: NDArray[np.intp] = np.concatenate([own, self.strays[axis]])
            np.maximum.at(worst := np.zeros(self.shape[axis]), indices, sizes)
            found += places_above(
                self.frame, self.spaces[axis], worst, floor, ("row", "column")[axis]
            )
        return worst_first(found)
