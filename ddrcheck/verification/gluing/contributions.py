"""What one cell tells about the glued complex. It is small, and the same for every translate."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from ddrcheck.algebra.matrices.batches import apart
from ddrcheck.algebra.matrices.blocks import BlockRow
from ddrcheck.algebra.matrices.linear import concatenate, cut, total
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.matrices.rank import dense_rank
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.spaces import Block

# An edge or a vertex: its kind and its number.
Place = tuple[str, int]


@dataclass(frozen=True)
class Structure:
    """The size of each block of the three spaces, and the blocks that each row depends on."""

    sizes: tuple[tuple[Block, int], ...]
    heights: tuple[tuple[Block, int], ...]
    last_height: int
    first: tuple[tuple[Block, tuple[Block, ...]], ...]
    second: tuple[Block, ...]


@dataclass(frozen=True)
class Contribution:
    structure: Structure
    is_complex: bool
    # For each row block on an edge or a vertex, its entries on each column block, written out.
    shared_rows: dict[Block, dict[Block, str]]
    # A basis of the first operator's kernel: its rows on the edges and vertices, in this order.
    kernel: Matrix
    kernel_rows: dict[Place, int]
    # The edges whose unknowns, with the cell's, let the second operator reach all of P.
    sufficient_edges: frozenset[int]

    @cached_property
    def _inverses(self) -> dict[int, Matrix | None]:
        return {}

    def kernel_from_vertex(self, vertex: int) -> Matrix | None:
        """The map from a kernel element's unknowns at a vertex back to its coordinates, if any."""
        if vertex not in self._inverses:
            rows = cut(self.kernel, self.kernel_rows)["vertex", vertex]
            square = rows.transpose() @ rows
            is_regular = dense_rank(square) == square.rows
            self._inverses[vertex] = square.inverse @ rows.transpose() if is_regular else None
        return self._inverses[vertex]


def contributions(local: LocalComplex) -> list[Contribution]:
    """One for each member. A batch raises ArithmeticError unless its members are alike."""
    count, homology = len(local.members), local.homology
    if count > 1 and not (homology.is_complex and _has_declared_kernel(local)):
        raise ArithmeticError("it may be only some cells of the batch that are at fault")
    first, second = rows_by_block(local)
    places: dict[Place, list[int]] = {}
    start = 0
    for block, size in local.derivatives.source.sizes.items():
        rows = range(start, start := start + size)
        if block.entity != "cell":
            places.setdefault((block.entity, block.number), []).extend(rows)
    ones = [(i, row, 1) for i, row in enumerate(chain.from_iterable(places.values()))]
    kernels = apart(Matrix.sparse(len(ones), start, ones) @ _kernel_basis(local), count)
    heights = {place: len(rows) for place, rows in places.items()}
    edges = frozenset(e.index for e in local.cell.edges if _is_onto(second, ("edge", e.index)))
    rows_apart = zip(*(_apart(row, count) for row in (second, *first.values())), strict=True)
    found = []
    for kernel, (last, *others) in zip(kernels, rows_apart, strict=True):
        own = dict(zip(first, others, strict=True))
        shared = {
            block: {key: str(part.reduced().entries()) for key, part in row.blocks.items()}
            for block, row in own.items()
            if block.entity != "cell"
        }
        blocks = structure(local, own, last)
        found.append(Contribution(blocks, homology.is_complex, shared, kernel, heights, edges))
    return found


def rows_by_block(local: LocalComplex) -> tuple[dict[Block, BlockRow[Block]], BlockRow[Block]]:
    """The two operators, with their columns in named blocks."""
    images, (second,) = local.derivatives, local.homology.second
    first = {block: images.source.panels.by_block(row) for block, row in images.blocks.items()}
    return first, images.space.panels.by_block(second)


def structure(
    local: LocalComplex, first: dict[Block, BlockRow[Block]], second: BlockRow[Block]
) -> Structure:
    return Structure(
        tuple(local.derivatives.source.sizes.items()),
        tuple((block, row.rows) for block, row in first.items()),
        second.rows,
        tuple((block, tuple(row.blocks)) for block, row in first.items()),
        tuple(second.blocks),
    )


def _apart(row: BlockRow[Block], count: int) -> list[BlockRow[Block]]:
    blocks = {key: apart(block, count) for key, block in row.blocks.items()}
    return [BlockRow(row.rows, {key: own[n] for key, own in blocks.items()}) for n in range(count)]


def _has_declared_kernel(local: LocalComplex) -> bool:
    dimension, _ = local.homology.figures.kernels.values()
    return dimension == local.homology.known_kernel == local.complex.kernel_dimension


def _kernel_basis(local: LocalComplex) -> Matrix:
    if _has_declared_kernel(local):
        panels: list[Matrix] = list(local.kernel.panels().values())
        return concatenate(panels)
    homology = local.homology
    return Matrix.stack([row.dense(homology.sizes) for row in homology.images.values()]).kernel()


def _is_onto(row: BlockRow[Block], edge: Place) -> bool:
    """Over ℚ, blocks side by side have the rank of the sum of their squares."""
    own = [m for b, m in row.blocks.items() if b.entity == "cell" or (b.entity, b.number) == edge]
    return bool(own) and dense_rank(total(m @ m.transpose() for m in own)) == row.rows
