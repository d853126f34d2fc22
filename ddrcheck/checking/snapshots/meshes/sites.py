"""Which edges and vertices the cells of a snapshot have in common."""

from collections.abc import Sequence
from typing import NamedTuple

from ddrcheck.discrete.spaces import Block
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.geometry.predicates import Point


class Holder(NamedTuple):
    """A cell, and its own number for an edge or vertex. For the cell itself that is 0."""

    cell: int
    number: int


class Sites:
    """A site is a cell, an edge or a vertex of the mesh, and is known by its first holder."""

    def __init__(self, polygons: Sequence[Polygon]) -> None:
        self.polygons = polygons
        groups: dict[tuple[str, object], list[Holder]] = {}
        for cell, polygon in enumerate(polygons):
            groups["cell", cell] = [Holder(cell, 0)]
            for entity in ("edge", "vertex"):
                for number in range(len(polygon.points)):
                    key = entity, frozenset(self.points(cell, Block(entity, number)))
                    groups.setdefault(key, []).append(Holder(cell, number))
        self._holders = {
            (entity, holder): group for (entity, _), group in groups.items() for holder in group
        }
        edges = [group for (entity, _), group in groups.items() if entity == "edge"]
        self.has_interior_edge = any(group[1:] for group in edges)
        self._boundary = {("edge", group[0]) for group in edges if not group[1:]}
        self._boundary |= {
            ("vertex", self.holders(cell, Block("vertex", end))[0])
            for _, (cell, edge) in self._boundary
            for end in polygons[cell].edges[edge]
        }

    def holders(self, cell: int, block: Block) -> Sequence[Holder]:
        """Every cell that has a block, in order."""
        return self._holders[block.entity, Holder(cell, block.number)]

    def first(self, cell: int, block: Block) -> tuple[int, Block]:
        """The same block in the first cell that has it."""
        first, number = self.holders(cell, block)[0]
        return first, Block(block.component, number)

    def is_reversed(self, cell: int, block: Block) -> bool:
        """Whether this cell and the first describe an edge from opposite ends."""
        return self.points(cell, block) != self.points(*self.first(cell, block))

    def is_on_boundary(self, cell: int, block: Block) -> bool:
        return (block.entity, self.holders(cell, block)[0]) in self._boundary

    def neighbourhood(self, cell: int) -> list[int]:
        """The cell, and all that share a vertex with it."""
        corners = (Block("vertex", i) for i in range(len(self.polygons[cell].points)))
        return sorted({holder.cell for corner in corners for holder in self.holders(cell, corner)})

    def points(self, cell: int, block: Block) -> tuple[Point, ...]:
        """The vertex, the ends of the edge, or the centroid of the cell."""
        polygon = self.polygons[cell]
        if block.entity == "cell":
            return (polygon.centroid,)
        numbers = polygon.edges[block.number] if block.entity == "edge" else (block.number,)
        return tuple(polygon.points[number] for number in numbers)
