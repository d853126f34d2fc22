"""What one cell tells about the glued complex. It is small, and the same for every translate."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import TypeAlias

from ddrcheck.algebra.matrices.batches import apart
from ddrcheck.algebra.matrices.blocks import BlockRow
from ddrcheck.algebra.matrices.linear import concatenate, cut, total
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.matrices.rank import dense_rank
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.spaces import Block

# The cell, an edge or a vertex: its kind and its number.
Position: TypeAlias = tuple[str, int]
# An operator, with its rows and its columns in named blocks.
BlockRows: TypeAlias = Mapping[Block, BlockRow[Block]]


@dataclass(frozen=True)
class Structure:
    """For each space the size of each block; for each operator the blocks that each row uses."""

    sizes: tuple[tuple[tuple[Block, int], ...], ...]
    rows: tuple[tuple[tuple[Block, tuple[Block, ...]], ...], ...]


@dataclass(frozen=True)
class Contribution:
    structure: Structure
    is_complex: bool
    # For each operator's number and row block on an edge or a vertex, its entries, written out.
    shared_rows: dict[tuple[int, Block], dict[Block, str]]
    # A basis of the first operator's kernel: its rows on the edges and vertices, in this order.
    kernel: Matrix
    kernel_rows: dict[Position, int]
    # The edges whose unknowns, with the cell's, let the last operator reach any values on the two.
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
    operators = rows_by_block(local)
    places: dict[Position, list[int]] = {}
    start = 0
    for block, size in next(iter(local.spaces.values())).sizes.items():
        rows = range(start, start := start + size)
        if block.entity != "cell":
            places.setdefault(_position(block), []).extend(rows)
    ones = [(i, row, 1) for i, row in enumerate(chain.from_iterable(places.values()))]
    kernels = apart(Matrix.sparse(len(ones), start, ones) @ _kernel_basis(local), count)
    heights = {place: len(rows) for place, rows in places.items()}
    edges = _sufficient_edges(local, operators[-1])
    each = [{block: _apart(row, count) for block, row in rows.items()} for rows in operators]
    found = []
    for member, kernel in enumerate(kernels):
        own = [{block: members[member] for block, members in rows.items()} for rows in each]
        shared = {
            (step, block): {key: str(part.reduced().entries()) for key, part in row.blocks.items()}
            for step, rows in enumerate(own)
            for block, row in rows.items()
            if block.entity != "cell"
        }
        blocks = structure(local, own)
        found.append(Contribution(blocks, homology.is_complex, shared, kernel, heights, edges))
    return found


def rows_by_block(local: LocalComplex) -> list[BlockRows]:
    """The operators of the sequence."""
    return [
        {block: source.panels.by_block(row) for block, row in arrow.rows.items()}
        for source, arrow in zip(local.spaces.values(), local.homology.arrows, strict=False)
    ]


def structure(local: LocalComplex, operators: Sequence[BlockRows]) -> Structure:
    return Structure(
        tuple(tuple(space.sizes.items()) for space in local.chain.values()),
        tuple(tuple((b, tuple(row.blocks)) for b, row in rows.items()) for rows in operators),
    )


def _position(block: Block) -> Position:
    return block.entity, block.number


def _apart(row: BlockRow[Block], count: int) -> list[BlockRow[Block]]:
    blocks = {key: apart(block, count) for key, block in row.blocks.items()}
    return [BlockRow(row.rows, {key: own[n] for key, own in blocks.items()}) for n in range(count)]


def _has_declared_kernel(local: LocalComplex) -> bool:
    dimension, *_ = local.homology.figures.kernels.values()
    return 0 < dimension == local.homology.known_kernel == local.complex.kernel_dimension


def _kernel_basis(local: LocalComplex) -> Matrix:
    if _has_declared_kernel(local):
        panels: list[Matrix] = list(local.kernel.panels().values())
        return concatenate(panels)
    first = local.homology.arrows[0]
    return Matrix.stack([row.dense(first.sizes) for row in first.images.values()]).kernel()


def _sufficient_edges(local: LocalComplex, rows: BlockRows) -> frozenset[int]:
    """There are none unless each vertex, and then each edge, can reach its own values alone."""
    source = local.spaces[local.complex.operator[local.complex.sequence[-1]].source]
    shared = [block for block in rows if block.entity != "cell"]
    is_local = all({*rows[block].blocks} <= {*source.closure(block)} for block in shared)
    if not is_local or not all(_is_onto(rows, [place]) for place in {*map(_position, shared)}):
        return frozenset()
    edges = range(len(local.cell.edges))
    return frozenset(edge for edge in edges if _is_onto(rows, [("cell", 0), ("edge", edge)]))


def _is_onto(rows: BlockRows, places: Collection[Position]) -> bool:
    """Whether the unknowns at some places reach any values there."""
    if not (own := [row for block, row in rows.items() if _position(block) in places and row.rows]):
        return True
    stacked = concatenate(own)
    # Over ℚ, blocks side by side have the rank of the sum of their squares.
    squares = [m @ m.transpose() for b, m in stacked.blocks.items() if _position(b) in places]
    return bool(squares) and dense_rank(total(squares)) == stacked.rows
