"""What one cell tells about the glued complex. It is small, and the same for every translate."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ddrcheck.algebra.blocks import BlockRow
from ddrcheck.algebra.linear import cut
from ddrcheck.algebra.matrix import Matrix
from ddrcheck.algebra.rank import dense_rank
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
    # For each vertex, the map from a kernel element's unknowns there back to its coordinates.
    kernel_from_vertex: Sequence[Matrix | None]
    # The edges whose unknowns, with the cell's, let the second operator reach all of P.
    sufficient_edges: frozenset[int]

    @staticmethod
    def of(local: LocalComplex) -> Contribution:
        first, second = rows_by_block(local)
        kernel: dict[Place, list[Matrix]] = {}
        for block, rows in cut(_kernel_basis(local), local.derivatives.source.sizes).items():
            if block.entity != "cell":
                kernel.setdefault((block.entity, block.number), []).append(rows)
        stacked = {place: Matrix.stack(parts) for place, parts in kernel.items()}
        return Contribution(
            structure(local, first, second),
            local.homology.is_complex,
            {
                block: {key: str(part.reduced().entries()) for key, part in row.blocks.items()}
                for block, row in first.items()
                if block.entity != "cell"
            },
            Matrix.stack(list(stacked.values())),
            {place: rows.rows for place, rows in stacked.items()},
            [_left_inverse(stacked["vertex", vertex]) for vertex in local.cell.vertices],
            frozenset(e.index for e in local.cell.edges if _is_onto(second, ("edge", e.index))),
        )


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


def _kernel_basis(local: LocalComplex) -> Matrix:
    homology = local.homology
    (dimension, _), declared = homology.figures.kernels.values(), local.complex.kernel_dimension
    if dimension == homology.known_kernel == declared:
        return Matrix.stack([row.dense({0: declared}) for row in homology.candidates.values()])
    return Matrix.stack([row.dense(homology.sizes) for row in homology.images.values()]).kernel()


def _left_inverse(matrix: Matrix) -> Matrix | None:
    square = matrix.transpose() @ matrix
    if dense_rank(square) < square.rows:
        return None
    inverse = square.reduced().inv() * matrix.transpose().reduced()
    return Matrix.from_rationals(inverse)


def _is_onto(row: BlockRow[Block], edge: Place) -> bool:
    own = [m for b, m in row.blocks.items() if b.entity == "cell" or (b.entity, b.number) == edge]
    return bool(own) and dense_rank(Matrix.side_by_side(own)) == row.rows
