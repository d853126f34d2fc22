"""The reference on a mesh, in coordinates that owe nothing to a snapshot's bases or numbers.

Each block takes the orthonormal coordinates of the first cell that has it. Those of any other cell
are these times a factor each: a sign if the edge is reversed, and a power of the ratio of sizes.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from flint import arb
from numpy.typing import NDArray

from ddrcheck.algebra.matrices.matrix import rational
from ddrcheck.checking.snapshots.meshes.sites import Sites
from ddrcheck.discrete.frames import Frame
from ddrcheck.discrete.interface import Complex
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.spaces import Block, Shape
from ddrcheck.runtime.precision import working_precision


def reversal(shape: Shape) -> list[int]:
    """What the other end of an edge does to each coordinate, which is one on Legendre's basis."""
    degrees = range(shape.degree + 1)
    return [(-1) ** (degree + shape.is_odd) for degree in degrees for _ in range(shape.entries)]


class GlobalFrame:
    """For each space: the blocks in order, and for each cell its coordinates and their factors."""

    def __init__(
        self, complex: Complex, degree: int, sites: Sites, as_printed: bool = False
    ) -> None:
        self.complex, self.degree, self.sites, self._as_printed = complex, degree, sites, as_printed
        self.cells = range(len(sites.polygons))
        names = complex.space_names
        self.blocks: dict[str, dict[tuple[int, Block], range]] = {name: {} for name in names}
        self.indices: dict[str, list[NDArray[np.intp]]] = {name: [] for name in names}
        self.rows: dict[str, list[dict[Block, range]]] = {name: [] for name in names}
        self.shapes = {n: space.shapes for n, space in self.local(0).chain.items()}
        self.sizes = dict.fromkeys(names, 0)
        for cell in self.cells:
            for name, space in self.local(cell).chain.items():
                known, rows, indices = self.blocks[name], Frame(space).rows, list[int]()
                for block, own in rows.items():
                    if (first := sites.first(cell, block)) not in known:
                        known[first] = range(self.sizes[name], self.sizes[name] + len(own))
                        self.sizes[name] += len(own)
                    indices += known[first]
                self.rows[name].append(rows)
                self.indices[name].append(np.array(indices))

    @cached_property
    def factors(self) -> dict[str, list[NDArray[np.float64]]]:
        """From the global coordinates to each cell's own."""
        placed = list(map(self.placed, self.cells))
        with working_precision(80):
            return {
                space: [
                    np.array([*map(float, cell.factors(rows, self.shapes[space]))])
                    for cell, rows in zip(placed, self.rows[space], strict=True)
                ]
                for space in self.sizes
            }

    def local(self, cell: int) -> LocalComplex:
        return LocalComplex(self.complex, self.sites.polygons[cell], self.degree, self._as_printed)

    def placed(self, cell: int) -> "PlacedCell":
        sites, polygon, borrowed = self.sites, self.sites.polygons[cell], {}
        for block in (Block(e, n) for e in ("edge", "vertex") for n in range(len(polygon.points))):
            if (first := sites.first(cell, block)[0]) != cell:
                ratio = polygon.diameter_squared / sites.polygons[first].diameter_squared
                borrowed[block.entity, block.number] = ratio, sites.is_reversed(cell, block)
        outer = [
            n for n in range(len(polygon.edges)) if sites.is_on_boundary(cell, Block("edge", n))
        ]
        return PlacedCell(cell, self.local(cell), borrowed, outer)


@dataclass(frozen=True)
class PlacedCell:
    """A cell with the little that its work needs of the mesh, so that another process can do it.

    `borrowed` has its edges and vertices that an earlier cell has too: the square of its size over
    that cell's, and whether it describes them from the other end.
    """

    number: int
    local: LocalComplex
    borrowed: Mapping[tuple[str, int], tuple[Fraction, bool]]
    outer_edges: Sequence[int]

    def factors(self, rows: Mapping[Block, range], shapes: Mapping[str, Shape]) -> list[arb]:
        """From the global coordinates of a space to the cell's own."""
        factors = []
        for block, own in rows.items():
            if (block.entity, block.number) not in self.borrowed:
                factors += [arb(1)] * len(own)
                continue
            (ratio, is_reversed), shape = (
                self.borrowed[block.entity, block.number],
                shapes[block.component],
            )
            size = arb(rational(ratio) ** shape.h_power).sqrt().sqrt().mid()
            factors += (
                [size * sign for sign in reversal(shape)] if is_reversed else [size] * len(own)
            )
        return factors
