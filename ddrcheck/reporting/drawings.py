"""SVG paths of polygons, meshes and block structures. They hold numbers and nothing else."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from ddrcheck.algebra.linear import BlockRow
from ddrcheck.geometry.mesh import Mesh
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.plates.homology import Homology
from ddrcheck.plates.spaces import Block

SIDE = 1000
# A larger matrix is shown at this resolution.
_PIXELS = 160
_ENTITIES = ("cell", "edge", "vertex")


@dataclass(frozen=True)
class Pattern:
    """The blocks of a matrix that are not zero: a path for the rows of each entity."""

    name: str
    width: int
    height: int
    paths: Mapping[str, str]


def outline(source: Polygon | Mesh) -> tuple[str, list[tuple[int, int]]]:
    """A path in a square of side SIDE, and the vertices to mark on it."""
    xs, ys = zip(*source.points, strict=True)
    size = max(max(xs) - min(xs), max(ys) - min(ys))
    x0, y0 = (max(xs) + min(xs)) / 2, (max(ys) + min(ys)) / 2
    points = [
        (round(SIDE * (x - x0) / size) + SIDE // 2, SIDE // 2 - round(SIDE * (y - y0) / size))
        for x, y in source.points
    ]
    loops = source.loops if isinstance(source, Polygon) else source.cells
    path = "".join("M" + " ".join("{},{}".format(*points[i]) for i in loop) + "Z" for loop in loops)
    return path, points if isinstance(source, Polygon) else []


def patterns(homology: Homology) -> list[Pattern]:
    """Of the sym curl and the div div, with unknowns in the order cells, edges, vertices."""
    tensor_sizes = {block: row.rows for block, row in homology.sym_curl.items()}
    scale = max(1, sum(tensor_sizes.values()) / _PIXELS)
    div_div = {Block("cell", number): row for number, row in enumerate(homology.div_div)}
    return [
        _pattern("sym curl", homology.sym_curl, homology.vector_sizes, scale),
        _pattern("div div", div_div, tensor_sizes, scale),
    ]


def _pattern(
    name: str, rows: Mapping[Block, BlockRow[Block]], sizes: Mapping[Block, int], scale: float
) -> Pattern:
    tops, lefts = (
        _spans({block: row.rows for block, row in rows.items()}, scale),
        _spans(sizes, scale),
    )
    boxes: dict[str, set[tuple[int, ...]]] = {entity: set() for entity in _ENTITIES}
    for block, row in rows.items():
        boxes[block.entity].update((*lefts[column], *tops[block]) for column in row.blocks)
    paths = {
        entity: "".join(
            f"M{x},{y}h{width}v{height}h-{width}z" for x, width, y, height in sorted(found)
        )
        for entity, found in boxes.items()
    }
    return Pattern(name, _end(lefts.values()), _end(tops.values()), paths)


def _spans(sizes: Mapping[Block, int], scale: float) -> dict[Block, tuple[int, int]]:
    spans, start = {}, 0
    for block in sorted(sizes, key=lambda block: (_ENTITIES.index(block.entity), block.number)):
        first, last = int(start / scale), int((start + sizes[block]) / scale)
        spans[block], start = (first, max(1, last - first)), start + sizes[block]
    return spans


def _end(spans: Iterable[tuple[int, int]]) -> int:
    return max(map(sum, spans))
