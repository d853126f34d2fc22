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
    """The dimensions of the three spaces and the ranks of the two operators, by their names."""

    dimensions: dict[str, int]
    ranks: dict[str, int]
    is_complex: bool

    @property
    def kernels(self) -> dict[str, int]:
        pairs = zip(self.ranks.items(), self.dimensions.values(), strict=False)
        return {name: size - rank for (name, rank), size in pairs}

    @property
    def cohomology(self) -> tuple[int, int, int] | None:
        """Its dimension at each space; None if the sequence is not a complex."""
        if not self.is_complex:
            return None
        (first, second), (bottom, middle) = self.ranks.values(), self.kernels.values()
        return bottom, middle - first, self.dimensions["P"] - second


@dataclass(frozen=True, eq=False)
class Homology:
    """The two operators as sparse matrices, and what their ranks say.

    `first` has a row for each block of the second space; `images` has the same rows, grouped like
    the columns of `second`. `candidates` are vectors that should span the kernel of the first
    operator. They are checked, and only make the proof faster.
    """

    complex: Complex
    sizes: Mapping[Any, int]
    first: Mapping[Block, BlockRow[Any]]
    images: Mapping[Any, BlockRow[Any]]
    second: Sequence[BlockRow[Any]]
    candidates: Mapping[Any, BlockRow[int]]

    @cached_property
    def dimensions(self) -> dict[str, int]:
        heights = (sum(row.rows for row in rows) for rows in (self.first.values(), self.second))
        return dict(
            zip(self.complex.space_names, (sum(self.sizes.values()), *heights), strict=True)
        )

    @cached_property
    def is_complex(self) -> bool:
        """Whether the second operator annihilates the image of the first."""
        return all(row.applied(self.images).is_zero() for row in self.second)

    @cached_property
    def known_kernel(self) -> int:
        """The dimension that the candidates span, if the first operator maps them all to zero."""
        images = (row.applied(self.candidates) for row in self.images.values())
        if not self.candidates or not all(image.is_zero() for image in images):
            return 0
        rows = self.candidates.values()
        widths = {key: block.columns for row in rows for key, block in row.blocks.items()}
        return proved_rank(rows, sum(widths.values()))

    @cached_property
    def figures(self) -> Figures:
        source, _, last = self.dimensions.values()
        # The rows of the first cell component couple the whole boundary, and the others imply them.
        sparse = [row for b, row in self.first.items() if b.component != self._implied]
        ranks = (
            proved_rank(self.first.values(), source - self.known_kernel, sparse),
            proved_rank(transposed(self.second), last),
        )
        names = self.complex.sequence
        return Figures(self.dimensions, dict(zip(names, ranks, strict=True)), self.is_complex)

    @property
    def _implied(self) -> str:
        return next(iter(self.first)).component
