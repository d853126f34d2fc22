"""V and Σ glued over a mesh, on their edge and vertex unknowns. The paper's complex is local."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache, partial

from ddrcheck.algebra.linear import BlockRow
from ddrcheck.algebra.matrix import Matrix, rational
from ddrcheck.geometry.centers import with_short_center
from ddrcheck.geometry.mesh import Mesh
from ddrcheck.geometry.mesh.topology import representatives
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.geometry.predicates import Point
from ddrcheck.plates.homology import Homology
from ddrcheck.plates.local_complex import LocalComplex
from ddrcheck.plates.spaces import Block


@dataclass(frozen=True)
class Glued:
    """`conflict` is a block of Σ on which two cells give different sym curls, if there is one."""

    homology: Homology
    conflict: Block | None


def glue(mesh: Mesh, k: int, as_printed: bool = False) -> Glued:
    """Blocks are numbered by the mesh's cells, edges and vertices."""
    sizes: dict[Block, int] = {}
    sym_curl: dict[Block, BlockRow[Block]] = {}
    div_div, conflict = [], None
    candidates: dict[Block, BlockRow[int]] = {}
    pieces = representatives(mesh.edges)
    operators = lru_cache(1024)(partial(_local_operators, k=k, as_printed=as_printed))
    for index, cell in enumerate(mesh.cells):
        numbers = {"cell": (index,), "edge": mesh.cell_edges[index], "vertex": cell}
        polygon = mesh.polygon(index)
        x0, y0 = polygon.vertices[0]
        center, local = operators(
            polygon.replace(vertices=[(x - x0, y - y0) for x, y in polygon.vertices])
        )
        for block, row in local.sym_curl.items():
            shared, glued = _renumbered(block, numbers), _glued(row, numbers)
            if not (sym_curl.setdefault(shared, glued) - glued).is_zero():
                conflict = conflict or shared
        div_div += [_glued(row, numbers) for row in local.div_div]
        # From the fields (1, 0), (0, 1) and x − x_T to (1, 0), (0, 1) and x, which all cells share.
        shift = Matrix.of(
            3, 3, (1, 0, rational(center[0] + x0), 0, 1, rational(center[1] + y0), 0, 0, 1)
        )
        for block, size in local.vector_sizes.items():
            if (shared := _renumbered(block, numbers)) not in sizes:
                fields = local.candidates[block].dense({0: 3}) @ shift
                sizes[shared], candidates[shared] = size, BlockRow(size, {pieces[cell[0]]: fields})
    return Glued(Homology(sizes, sym_curl, div_div, candidates), conflict)


def _local_operators(polygon: Polygon, k: int, as_printed: bool) -> tuple[Point, Homology]:
    local = LocalComplex(with_short_center(polygon), k, as_printed)
    return local.cell.center, local.homology


def _renumbered(block: Block, numbers: Mapping[str, tuple[int, ...]]) -> Block:
    return Block(block.component, numbers[block.entity][block.number])


def _glued(row: BlockRow[Block], numbers: Mapping[str, tuple[int, ...]]) -> BlockRow[Block]:
    return BlockRow(row.rows, {_renumbered(b, numbers): part for b, part in row.blocks.items()})
