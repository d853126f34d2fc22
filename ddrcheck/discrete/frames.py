"""Orthonormal coordinates on the discrete and polynomial spaces, in high precision.

A discrete space has its component norm: the L² norm of each component, with the power of h that
its shape declares. Polynomials have the L² norm, times h^½ on an edge. Every norm then scales like
h times the field.
"""

from collections.abc import Mapping
from functools import cached_property, lru_cache
from itertools import accumulate

from flint import arb, ctx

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
        self.diameter: arb = self._kind.kept(arb(space.cell.diameter_squared).sqrt())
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
        size = self.space.dimension
        blocks = dict.fromkeys(self.space.sizes, self._kind.listed(0, size, []))
        for block, root in self.roots.items():
            rows = self.rows[block]
            place = Matrix.sparse(len(rows), size, ((i, j, 1) for i, j in enumerate(rows)))
            if block.entity == "cell":
                blocks[block] = root.transpose() @ self._kind.of(place)
            else:
                blocks[block] = root.inverse() * self._stored_factor(block) @ self._kind.of(place)
        return blocks

    def length(self, edge: int) -> arb:
        return self._kind.kept(arb(self.space.cell.edges[edge].length_squared).sqrt())

    def _stored_factor(self, block: Block) -> arb:
        return self._kind.kept(arb(self.space.stored_square(block)).sqrt())

    def _root(self, block: Block) -> Approximate:
        cell = self.space.cell
        if block.entity == "cell":
            basis = self.space.bases[block.component]
            if not basis.is_monomial:
                return self._kind.of(cell.integral(basis.fields, basis.fields).value()).cholesky()
            return _entrywise_root(
                self._kind, cell.gram(basis.degree, basis.degree), len(basis.fields)
            )
        shape = self.space.shapes[block.component]
        weight: arb = self.diameter**shape.h_power
        weight *= self.length(block.number) if block.entity == "edge" else 1
        root = _interval_root(self._kind, shape.degree, shape.entries, ctx.prec)  # type: ignore[arg-type]
        return root * weight.sqrt()


@lru_cache(64)
def _interval_root(kind: type[Approximate], degree: int, entries: int, bits: int) -> Approximate:
    """`bits` is the working precision, for which it is kept."""
    return _entrywise_root(kind, interval.mass(degree, degree), entries)


def _entrywise_root(kind: type[Approximate], mass: Matrix, entries: int) -> Approximate:
    """The entries of a field are orthogonal, and share one scalar factor."""
    scalar = kind.of(mass).cholesky()
    parts = split(kind.of(Matrix.identity(entries * scalar.rows)), entries)
    pairs = zip(parts, frobenius_weights(entries), strict=True)
    return join([scalar @ part * arb(count).sqrt() for part, count in pairs])
