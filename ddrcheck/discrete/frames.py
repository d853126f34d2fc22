"""Orthonormal coordinates on the discrete and polynomial spaces, in high precision.

A discrete space has its component norm: the L² norm of each component, with the power of h that
its shape declares. Polynomials have the L² norm, times h^½ on an edge. Every norm then scales like
h times the field.
"""

from collections.abc import Mapping
from functools import cached_property
from itertools import accumulate
from typing import Any

from flint import arb

from ddrcheck.algebra.matrices.approximate import Approximate
from ddrcheck.algebra.matrices.linear import join, split
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.polynomials import interval
from ddrcheck.algebra.polynomials.polynomial import frobenius_weights
from ddrcheck.discrete.spaces import Block, LocalSpace


class Frame:
    """Coordinates whose Euclidean norm is the norm of a space."""

    def __init__(self, space: LocalSpace, kind: type[Approximate] = Approximate) -> None:
        self.space, self._kind = space, kind
        self.diameter: Any = self._kind.kept(arb(space.cell.diameter_squared).sqrt())
        ends = accumulate(space.sizes.values())
        sizes = zip(space.sizes.items(), ends, strict=True)
        self.rows = {block: range(end - size, end) for (block, size), end in sizes if size}

    @cached_property
    def roots(self) -> dict[Block, Approximate]:
        """For each block, the map from coefficients of the paper's quantity to coordinates."""
        return {block: self._root(block) for block in self.rows}

    def from_coefficients(self, blocks: Mapping[Block, Approximate]) -> Approximate:
        return self._kind.stack([root @ blocks[block] for block, root in self.roots.items()])

    def from_stored(self, blocks: Mapping[Block, Approximate]) -> Approximate:
        parts = [
            blocks[block].solved(root.transpose())
            if block.entity == "cell"
            else root @ blocks[block] * (1 / self._stored_factor(block))
            for block, root in self.roots.items()
        ]
        return self._kind.stack(parts)

    @cached_property
    def basis(self) -> dict[Block, Approximate]:
        """The stored unknowns of the orthonormal basis."""
        identity = self._kind.of(Matrix.identity(self.space.dimension))
        blocks = dict.fromkeys(self.space.sizes, identity.take([]))
        for block, root in self.roots.items():
            part = identity.take(self.rows[block])
            if block.entity == "cell":
                blocks[block] = root.transpose() @ part
            else:
                blocks[block] = part.solved(root) * self._stored_factor(block)
        return blocks

    def length(self, edge: int) -> Any:
        return self._kind.kept(arb(self.space.cell.edges[edge].length_squared).sqrt())

    def _stored_factor(self, block: Block) -> Any:
        return self._kind.kept(arb(self.space.stored_square(block)).sqrt())

    def _root(self, block: Block) -> Approximate:
        cell = self.space.cell
        if block.entity == "cell":
            basis = self.space.bases[block.component]
            if not basis.is_monomial:
                return self._kind.of(cell.integral(basis.fields, basis.fields).value()).cholesky()
            entries, mass, weight = len(basis.fields), cell.gram(basis.degree, basis.degree), arb(1)
        else:
            shape = self.space.shapes[block.component]
            entries, mass = shape.entries, interval.mass(shape.degree, shape.degree)
            weight = self.diameter**shape.h_power
            weight *= self.length(block.number) if block.entity == "edge" else 1
        # The components are orthogonal, and share one scalar factor.
        scalar = self._kind.of(mass).cholesky()
        parts = split(self._kind.of(Matrix.identity(entries * scalar.rows)), entries)
        factors: list[arb] = [(weight * count).sqrt() for count in frobenius_weights(entries)]
        return join([scalar @ part * factor for part, factor in zip(parts, factors, strict=True)])
