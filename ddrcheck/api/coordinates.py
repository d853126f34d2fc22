"""Between stored values and coefficients of the paper's quantities on plain bases."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import sympy
from flint import fmpq

from ddrcheck.algebra.matrices.linear import cut
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.polynomials.basis import unflatten
from ddrcheck.api.fields import Expression, field_value, rational, shaped
from ddrcheck.discrete.labels import basis_text
from ddrcheck.discrete.spaces import Block, LocalSpace


@dataclass(frozen=True, eq=False)
class Coordinates:
    """A discrete space, whose cell blocks are stored as moments, or a space of polynomials."""

    space: LocalSpace
    by_moments: bool

    @cached_property
    def labels(self) -> tuple[str, ...]:
        sizes = self.space.sizes.items()
        return tuple(f"{b}: {basis_text(self.space, b, i)}" for b, n in sizes for i in range(n))

    @cached_property
    def stored_squares(self) -> list[fmpq]:
        """The square of the factor from each coefficient to its stored value."""
        return [
            self.space.stored_square(block)
            for block, n in self.space.sizes.items()
            for _ in range(n)
        ]

    def stored(self, coefficients: Matrix) -> dict[Block, Matrix]:
        """The blocks of these columns, still without the factors of `stored_squares`."""
        blocks = cut(coefficients, self.space.sizes)
        if self.by_moments:
            for name in self.space.bases:
                blocks[Block(name)] = self.space.moments(blocks, name).gram @ blocks[Block(name)]
        return blocks

    def coefficients(self, blocks: Mapping[Block, Matrix]) -> Matrix:
        """The inverse of `stored`."""
        return Matrix.stack([self._coefficients(blocks, block) for block in self.space.sizes])

    def value(
        self,
        blocks: Mapping[Block, Matrix],
        block: Block,
        weights: Sequence[Expression],
        digits: int | None,
    ) -> Expression:
        """One block as a SymPy polynomial, vector or matrix."""
        coefficients = self._coefficients(blocks, block)
        if block.entity == "cell":
            field = self.space.bases[block.component].combination(coefficients)
        else:
            shape = self.space.shapes[block.component]
            field = unflatten(coefficients, shape.degree, shape.entries, 1)
        length = sympy.sqrt(rational(self.space.stored_square(block)))
        return shaped(field_value(self.space.cell, field, [w / length for w in weights]), digits)

    def _coefficients(self, blocks: Mapping[Block, Matrix], block: Block) -> Matrix:
        if self.by_moments and block.entity == "cell":
            return self.space.moments(blocks, block.component).coordinates
        return blocks[block]
