"""An assembled operator of theirs beside the cells' shares of ours, on the global coordinates."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ddrcheck.checking.judging.discrepancy import Discrepancy, Doubles, norm
from ddrcheck.checking.judging.meshes.locating import places_above, worst_first
from ddrcheck.checking.judging.results import Place
from ddrcheck.checking.snapshots import contents
from ddrcheck.checking.snapshots.meshes.global_frame import GlobalFrame


class AssembledPair:
    """Vectors run over the entries that some cell has, each once; `strays` are their others.

    `weights` make each entry relative to the cells that have it, and to no cell elsewhere.
    `shares` are on each cell's own coordinates, and `precise` is the difference on an only cell.
    """

    def __init__(
        self,
        frame: GlobalFrame,
        name: str,
        shares: Iterable[Doubles],
        theirs: sparse.csr_array,
        precise: Doubles | None,
    ) -> None:
        self.frame, self.name, self.shares = frame, name, list(shares)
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
        self.ours = self.summed(self.shares) / (1 if self.is_product else self.counts)
        listed = sparse.coo_array(theirs)
        wanted = listed.row.astype(np.intp) * width + listed.col
        found = np.searchsorted(self._keys, wanted).clip(max=len(self._keys) - 1)
        inside = self._keys[found] == wanted
        self.theirs = np.bincount(found[inside], listed.data[inside], len(self._keys)).astype(float)
        self.strays = listed.row[~inside], listed.col[~inside], listed.data[~inside]
        self._weigh(list(map(norm, self.shares)))
        self._excess = self.theirs - self.ours if precise is None else precise.ravel()
        self.difference: Doubles = self._excess * self.weights
        self.stray_error = float(self._stray_errors().max(initial=0))

    def _weigh(self, norms: Sequence[float]) -> None:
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

    def spread(self, shares: Iterable[Doubles]) -> Doubles:
        """The entries of a matrix on each cell's own coordinates, on the global ones."""
        return np.concatenate([(s / self._to_own(c)).ravel() for c, s in enumerate(shares)])

    def summed(self, shares: Iterable[Doubles]) -> Doubles:
        return np.bincount(self.entry, self.spread(shares), len(self._keys)).astype(float)

    def own(self, cell: int, matrix: Doubles) -> Doubles:
        """A matrix on a cell's global coordinates, in that cell's orthonormal frame."""
        return np.asarray(matrix * self._to_own(cell))

    def on(self, cell: int) -> Discrepancy:
        """As a snapshot of this cell alone would have an operator that is no product."""
        frame, difference = self.frame, self.own(cell, self._excess[self.of_cell[cell]])
        square = float(frame.sites.polygons[cell].diameter_squared)
        scale = square ** (frame.complex.operator[self.name].derivatives / 2)
        rows, columns = (frame.rows[space][cell] for space in self.spaces)
        return Discrepancy(self.shares[cell] * scale, difference * scale, rows, columns)

    def _to_own(self, cell: int) -> Doubles:
        left, right = (self.frame.factors[space][cell] for space in self.spaces)
        return np.outer(1 / left if self.is_product else left, 1 / right)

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

    def _stray_errors(self) -> Doubles:
        rows, columns, values = self.strays
        return np.asarray(np.abs(values) * self.row_weights[rows] * self.column_weights[columns])

    def places(self, errors: Doubles, tolerance: float) -> tuple[Place, ...]:
        """The blocks with an entry at fault. A failure always has one, even if spread thin."""
        sizes = np.abs(np.concatenate([errors, self._stray_errors()]))
        sizes[np.isnan(sizes)] = np.inf
        floor, found = min(tolerance, float(sizes.max()) / 2), []
        for axis, own in enumerate((self.rows, self.columns)):
            indices: NDArray[np.intp] = np.concatenate([own, self.strays[axis]])
            np.maximum.at(worst := np.zeros(self.shape[axis]), indices, sizes)
            found += places_above(
                self.frame, self.spaces[axis], worst, floor, ("row", "column")[axis]
            )
        return worst_first(found)
