"""Proved ranks and cohomology of a complex, on one cell or glued over a mesh."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ddrcheck.algebra.matrices.blocks import BlockRow
from ddrcheck.algebra.matrices.rank import proved_rank, transposed
from ddrcheck.discrete.interface import Complex
from ddrcheck.discrete.spaces import Block


@dataclass(frozen=True)
class Figures:
    """The dimensions of the spaces and the ranks of the operators, by their names."""

    dimensions: dict[str, int]
    ranks: dict[str, int]
    is_complex: bool

    @property
    def kernels(self) -> dict[str, int]:
        pairs = zip(self.ranks.items(), self.dimensions.values(), strict=False)
        return {name: size - rank for (name, rank), size in pairs}

    @property
    def cohomology(self) -> tuple[int, ...] | None:
        """Its dimension at each space; None if the sequence is not a complex."""
        if not self.is_complex:
            return None
        ranks = list(self.ranks.values())
        around = zip(self.dimensions.values(), [0, *ranks], [*ranks, 0], strict=True)
        return tuple(size - arriving - leaving for size, arriving, leaving in around)


@dataclass(frozen=True, eq=False)
class Arrow:
    """An operator of the sequence, as a sparse matrix whose blocks of columns have these `sizes`.

    It has a row for each block of the next space. `images` has the same rows, grouped like the
    columns of the next operator.
    """

    sizes: Mapping[Any, int]
    rows: Mapping[Block, BlockRow[Any]]
    images: Mapping[Any, BlockRow[Any]]

    @property
    def shape(self) -> tuple[int, int]:
        return sum(row.rows for row in self.rows.values()), sum(self.sizes.values())


@dataclass(frozen=True, eq=False)
class Homology:
    """What the ranks of the operators say.

    `candidates` are vectors that should span the kernel of the first operator. They are checked,
    and only make the proof faster.
    """

    complex: Complex
    arrows: Sequence[Arrow]
    candidates: Mapping[int, BlockRow[int]]

    @cached_property
    def dimensions(self) -> dict[str, int]:
        sizes = self.arrows[0].shape[1], *(arrow.shape[0] for arrow in self.arrows)
        return dict(zip(self.complex.space_names, sizes, strict=True))

    @cached_property
    def annihilates(self) -> list[bool]:
        """For each operator after the first, whether it is zero on the image of the one before."""
        return [
            all(row.applied(before.images).is_zero() for row in arrow.rows.values())
            for before, arrow in zip(self.arrows, self.arrows[1:], strict=False)
        ]

    @property
    def is_complex(self) -> bool:
        return all(self.annihilates)

    @cached_property
    def known_kernel(self) -> int:
        """The dimension that the candidates span, if the first operator maps them all to zero."""
        images = (row.applied(self.candidates) for row in self.arrows[0].images.values())
        if not self.candidates or not all(image.is_zero() for image in images):
            return 0
        rows = self.candidates.values()
        widths = {key: block.columns for row in rows for key, block in row.blocks.items()}
        return proved_rank(rows, sum(widths.values()))

    @cached_property
    def figures(self) -> Figures:
        ranks: list[int] = []
        for arrow, annihilates in zip(self.arrows, (False, *self.annihilates), strict=True):
            null = ranks[-1] * annihilates if ranks else self.known_kernel
            height, width = arrow.shape
            if height <= width - null:
                ranks.append(proved_rank(transposed(arrow.rows.values()), height))
                continue
            # The rows of the first cell component couple the whole boundary. Others may imply them.
            implied = next(iter(arrow.rows)).component
            sparse = [row for block, row in arrow.rows.items() if block.component != implied]
            ranks.append(proved_rank(arrow.rows.values(), width - null, sparse))
        named = dict(zip(self.complex.sequence, ranks, strict=True))
        return Figures(self.dimensions, named, self.is_complex)
