"""A complex glued over a mesh, on its edge and vertex unknowns, and its proved ranks."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial

from ddrcheck.algebra.matrices.blocks import BlockRow
from ddrcheck.discrete.homology import Arrow, Figures, Homology
from ddrcheck.discrete.interface import Complex
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.spaces import Block
from ddrcheck.discrete.verdict import Failure, attempted
from ddrcheck.geometry.centers import with_short_center
from ddrcheck.geometry.mesh import Mesh
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.geometry.predicates import sides
from ddrcheck.runtime.mistakes import DefinitionError
from ddrcheck.runtime.workers import Mapper, in_turn
from ddrcheck.verification.batch_complex import BatchComplex
from ddrcheck.verification.batching import BATCHED_DEGREES, in_batches
from ddrcheck.verification.gluing.contributions import (
    BlockRows,
    Contribution,
    Structure,
    contributions,
    rows_by_block,
)
from ddrcheck.verification.gluing.sweep import Sweep, numbers, spreading_order


@dataclass(frozen=True)
class Glued:
    """`conflict` is an operator's number and a block on which two cells give it different rows."""

    figures: Figures
    conflict: tuple[int, Block] | None
    # For each space, the number of unknowns of each component; and each cell's blocks.
    components: Sequence[Mapping[str, int]]
    structures: Sequence[Structure]


def glue(
    complex: Complex,
    mesh: Mesh,
    k: int,
    as_printed: bool = False,
    mapper: Mapper = in_turn,
    advance: Callable[[float], None] = lambda cells: None,
) -> Glued | Failure:
    """In linear time where the sweep decides, else by elimination. `advance` counts the cells."""
    sweep, interned = Sweep(mesh), dict[Structure, Structure]()
    structures: dict[int, Structure] = {}
    for index, cell in _contributions(complex, mesh, k, as_printed, mapper):
        if isinstance(cell, Failure):
            return cell
        sweep.add(index, cell)
        structures[index] = interned.setdefault(cell.structure, cell.structure)
        advance(1)
    ordered = [structures[index] for index in range(len(mesh.cells))]
    components = _components(mesh, ordered)
    sizes = [count.total() for count in components]
    if ranks := _swept_ranks(sweep, sizes):
        dimensions = dict(zip(complex.space_names, sizes, strict=True))
        figures = Figures(
            dimensions, dict(zip(complex.sequence, ranks, strict=True)), sweep.is_complex
        )
    else:
        figures = eliminated(complex, mesh, k, as_printed)
    return Glued(figures, sweep.conflict, components, ordered)


def eliminated(complex: Complex, mesh: Mesh, k: int, as_printed: bool = False) -> Figures:
    """From the assembled matrices. Where cells disagree on a row, the first of them gives it."""
    sizes: list[dict[Block, int]] = [{} for _ in complex.sequence]
    glued: list[dict[Block, BlockRow[Block]]] = [{} for _ in complex.sequence]

    @lru_cache(1024)
    def operators(shape: str) -> list[tuple[Mapping[Block, int], BlockRows]]:
        local = LocalComplex(complex, _polygon(shape), k, as_printed)
        widths = (space.sizes for space in local.spaces.values())
        return list(zip(widths, rows_by_block(local), strict=False))

    for index in range(len(mesh.cells)):
        named = numbers(mesh, index)
        for step, (widths, rows) in enumerate(operators(_shape(mesh, index))):
            sizes[step] |= {renumbered(block, named): size for block, size in widths.items()}
            for block, row in rows.items():
                glued[step].setdefault(renumbered(block, named), _glued(row, named))
    return Homology(complex, list(map(Arrow, sizes, glued, glued)), {}).figures


def _swept_ranks(sweep: Sweep, sizes: Sequence[int]) -> list[int] | None:
    """The sweep may give the rank of the first operator, and that of the last."""
    if sweep.conflict or len(sizes) > 3:
        return None
    nullity = sweep.nullity()
    first = [] if nullity is None else [sizes[0] - nullity]
    last = [sizes[-1]] if sweep.peels() else []
    if len(sizes) == 2:
        return first or last
    return [*first, *last] if first and last else None


def renumbered(block: Block, named: Mapping[str, Sequence[int]]) -> Block:
    return Block(block.component, named[block.entity][block.number])


def _glued(row: BlockRow[Block], named: Mapping[str, Sequence[int]]) -> BlockRow[Block]:
    return BlockRow(row.rows, {renumbered(b, named): part for b, part in row.blocks.items()})


def _contributions(
    complex: Complex, mesh: Mesh, k: int, as_printed: bool, mapper: Mapper
) -> Iterator[tuple[int, Contribution | Failure]]:
    """Each shape is computed once, and kept until its last translate has come."""
    order = list(spreading_order(mesh))
    shapes = [_shape(mesh, index) for index in order]
    awaited, known = Counter(shapes), {}
    label = _directions if k < complex.least_degree + BATCHED_DEGREES else lambda shape: None
    computed = in_batches(mapper, partial(_batch, complex, k, as_printed), list(awaited), label)
    for index, shape in zip(order, shapes, strict=True):
        if shape not in known:
            known[shape] = next(computed)
        awaited[shape] -= 1
        yield index, known[shape] if awaited[shape] else known.pop(shape)


def _batch(
    complex: Complex, k: int, as_printed: bool, shapes: list[str]
) -> list[Contribution | Failure]:
    cells = [LocalComplex(complex, _polygon(shape), k, as_printed) for shape in shapes]
    if not cells[1:]:
        found = attempted(lambda: contributions(cells[0]))
        return [found] if isinstance(found, Failure) else [*found]
    with suppress(DefinitionError):
        found = attempted(lambda: contributions(BatchComplex(cells)))
        if not isinstance(found, Failure):
            return [*found]
    # Cells that differ in a rank, or that are no complex, are taken one by one.
    return [_batch(complex, k, as_printed, [shape])[0] for shape in shapes]


def _directions(shape: str) -> str:
    return "".join(corner[-1] for corner in shape.split())


def _shape(mesh: Mesh, index: int) -> str:
    """The cell moved to the origin, with its edge directions: as text, to be compact."""
    cell, points = mesh.cells[index], mesh.points
    x0, y0 = points[cell[0]]
    return " ".join(f"{points[i][0] - x0},{points[i][1] - y0},{int(i < j)}" for i, j in sides(cell))


def _polygon(shape: str) -> Polygon:
    corners = [tuple(map(Fraction, corner.split(","))) for corner in shape.split()]
    edges = [(i, j) if corners[i][2] else (j, i) for i, j in sides(range(len(corners)))]
    return with_short_center(Polygon([corner[:2] for corner in corners], edges=edges))


def _components(mesh: Mesh, structures: Sequence[Structure]) -> list[Counter[str]]:
    """The unknowns of each space. A shared block counts once, as its first cell has it."""
    counts = [Counter[str]() for _ in structures[0].sizes]
    seen = {"edge": set[int](), "vertex": set[int]()}
    for index, structure in enumerate(structures):
        named = numbers(mesh, index)
        for count, blocks in zip(counts, structure.sizes, strict=True):
            for block, size in blocks:
                entity = block.entity
                if entity == "cell" or named[entity][block.number] not in seen[entity]:
                    count[block.component] += size
        for entity, met in seen.items():
            met.update(named[entity])
    return counts
