"""The reference on a mesh, in coordinates that owe nothing to a snapshot's bases or numbers.

Each block takes the orthonormal coordinates of the first cell that has it. Those of any other cell
are these times a factor each: a sign if the edge is reversed, and a power of the ratio of sizes.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

import numpy as np
from flint import arb
from numpy.typing import NDArray

from ddrcheck.algebra.matrices.approximate import Approximate
from ddrcheck.algebra.matrices.matrix import rational
from ddrcheck.algebra.polynomials.conditioning import bits_at_risk
from ddrcheck.checking.snapshots import contents
from ddrcheck.checking.snapshots.meshes.sites import Sites
from ddrcheck.checking.snapshots.sampling import diagonal
from ddrcheck.checking.snapshots.weighting import Weighting
from ddrcheck.discrete.frames import Frame
from ddrcheck.discrete.interface import Complex
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.normalised import Normalised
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
        self.shapes = {n: space.shapes for n, space in self._local(0).chain.items()}
        self.sizes = dict.fromkeys(names, 0)
        for cell in self.cells:
            for name, space in self._local(cell).chain.items():
                known, rows, indices = self.blocks[name], Frame(space).rows, list[int]()
                for block, own in rows.items():
                    if (first := sites.first(cell, block)) not in known:
                        known[first] = range(self.sizes[name], self.sizes[name] + len(own))
                        self.sizes[name] += len(own)
                    indices += known[first]
                self.rows[name].append(rows)
                self.indices[name].append(np.array(indices))

    def exact_factors(self, space: str, cell: int) -> list[arb]:
        """From the global coordinates to the cell's own."""
        factors, polygons = [], self.sites.polygons
        for block, rows in self.rows[space][cell].items():
            if (first := self.sites.first(cell, block)[0]) == cell:
                factors += [arb(1)] * len(rows)
                continue
            shape = self.shapes[space][block.component]
            ratio = rational(polygons[cell].diameter_squared / polygons[first].diameter_squared)
            signs = reversal(shape) if self.sites.is_reversed(cell, block) else [1] * len(rows)
            size = arb(ratio**shape.h_power).sqrt().sqrt().mid()
            factors += [size * sign for sign in signs]
        return factors

    @cached_property
    def factors(self) -> dict[str, list[NDArray[np.float64]]]:
        with working_precision(80):
            return {
                space: [np.array([*map(float, self.exact_factors(space, c))]) for c in self.cells]
                for space in self.sizes
            }

    @contextmanager
    def cell(self, number: int, degree: int = 0) -> Iterator["CellReference"]:
        """In a precision that leaves 128 bits, also to polynomials of this degree."""
        local = self._local(number)
        with working_precision(160 + bits_at_risk(local.cell, local.probe_degree) + 4 * degree):
            yield CellReference(self, number, Normalised(local))

    def _local(self, cell: int) -> LocalComplex:
        return LocalComplex(self.complex, self.sites.polygons[cell], self.degree, self._as_printed)


class CellReference:
    """One cell's share of each assembled operator, on the global coordinates that it has."""

    def __init__(self, frame: GlobalFrame, number: int, own: Normalised) -> None:
        self.number, self.own, self.complex = number, own, frame.complex
        self.frames = {
            name: own.frames.get(name) or Frame(space) for name, space in own.local.chain.items()
        }
        self.factors = {space: frame.exact_factors(space, number) for space in self.frames}
        self.outer_edges = [
            edge
            for edge in own.local.cell.edges
            if frame.sites.is_on_boundary(number, Block("edge", edge.index))
        ]

    def to_own(self, space: str) -> Approximate:
        return diagonal(self.factors[space])

    def to_global(self, space: str) -> Approximate:
        return diagonal([1 / factor for factor in self.factors[space]])

    def operator(self, name: str) -> Approximate:
        target, source = contents.sides(self.complex, name)
        matrix = self.own.matrix(name) * (1 / self.own.scale(name))
        return self.to_global(target) @ matrix @ self.to_own(source)

    def terms(self, weighting: Weighting) -> dict[str, Approximate]:
        factors = self.to_own(weighting.product.space)
        return {name: factors @ term @ factors for name, term in weighting.terms(self.own).items()}
