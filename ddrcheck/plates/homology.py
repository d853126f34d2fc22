"""Proved ranks and cohomology of V → Σ → P, on one cell or glued over a mesh."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from ddrcheck.algebra.linear import BlockRow
from ddrcheck.algebra.rank import proved_rank, transposed
from ddrcheck.plates.spaces import Block


@dataclass(frozen=True, eq=False)
class Homology:
    """The two operators as sparse matrices, and what their ranks say.

    `candidates` are vectors of V that should span the kernel of the sym curl. They are checked,
    and only make the proof faster.
    """

    vector_sizes: Mapping[Block, int]
    sym_curl: Mapping[Block, BlockRow[Block]]
    div_div: Sequence[BlockRow[Block]]
    candidates: Mapping[Block, BlockRow[int]]

    @cached_property
    def dimensions(self) -> dict[str, int]:
        return {
            "V": sum(self.vector_sizes.values()),
            "Sigma": sum(row.rows for row in self.sym_curl.values()),
            "P": sum(row.rows for row in self.div_div),
        }

    @cached_property
    def is_complex(self) -> bool:
        """Whether div div ∘ sym curl = 0."""
        return all(row.applied(self.sym_curl).is_zero() for row in self.div_div)

    @cached_property
    def known_kernel(self) -> int:
        """The dimension that the candidates span, if the sym curl maps them all to zero."""
        if not all(row.applied(self.candidates).is_zero() for row in self.sym_curl.values()):
            return 0
        rows = self.candidates.values()
        widths = {key: block.columns for row in rows for key, block in row.blocks.items()}
        return proved_rank(rows, sum(widths.values()))

    @cached_property
    def ranks(self) -> dict[str, int]:
        dimensions = self.dimensions
        # The rows of H couple a whole cell, and the proof of Theorem 3 does without them.
        sparse = [row for block, row in self.sym_curl.items() if block.component != "cell_hessian"]
        bound = dimensions["V"] - self.known_kernel
        return {
            "sym_curl": proved_rank(self.sym_curl.values(), bound, sparse),
            "div_div": proved_rank(transposed(self.div_div), dimensions["P"]),
        }

    @property
    def kernels(self) -> dict[str, int]:
        return {
            "sym_curl": self.dimensions["V"] - self.ranks["sym_curl"],
            "div_div": self.dimensions["Sigma"] - self.ranks["div_div"],
        }

    @property
    def cohomology(self) -> tuple[int, int, int] | None:
        """Its dimensions at V, Σ and P; None if the sequence is not a complex."""
        if not self.is_complex:
            return None
        return (
            self.kernels["sym_curl"],
            self.kernels["div_div"] - self.ranks["sym_curl"],
            self.dimensions["P"] - self.ranks["div_div"],
        )
