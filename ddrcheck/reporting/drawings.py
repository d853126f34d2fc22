"""SVG paths of polygons, meshes and block structures. They hold numbers and nothing else."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from ddrcheck.discrete.interface import Complex
from ddrcheck.discrete.spaces import ENTITIES, Block
from ddrcheck.geometry.mesh import Mesh
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.verification.gluing.contributions import Structure
from ddrcheck.verification.gluing.glued import renumbered

# A cell's own number, and those of its edges and vertices.
Numbers = Mapping[str, Sequence[int]]

SIDE = 1000
# A larger matrix is shown at this resolution.
_PIXELS = 160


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


def patterns(complex: Complex, cells: Iterable[tuple[Structure, Numbers]]) -> list[Pattern]:
    """Of each operator, with unknowns in the order cells, edges, vertices."""
    sizes: list[dict[Block, int]] = [{} for _ in complex.space_names]
    for structure, named in (cells := list(cells)):
        for known, blocks in zip(sizes, structure.sizes, strict=True):
            known.update((renumbered(block, named), size) for block, size in blocks)
    scale = max(1, *(sum(known.values()) / _PIXELS for known in sizes))
    spans = [_spans(known, scale) for known in sizes]
    return [
        _pattern(
            name.replace("_", " "),
            ((named, *row) for structure, named in cells for row in structure.rows[step]),
            spans[step + 1],
            spans[step],
        )
        for step, name in enumerate(complex.sequence)
    ]


def _pattern(
    name: str,
    rows: Iterable[tuple[Numbers, Block, Iterable[Block]]],
    tops: Mapping[Block, tuple[int, int]],
    lefts: Mapping[Block, tuple[int, int]],
) -> Pattern:
    boxes: dict[str, set[tuple[int, ...]]] = {entity: set() for entity in ENTITIES}
    for named, block, columns in rows:
        top = tops[renumbered(block, named)]
        boxes[block.entity].update((*lefts[renumbered(c, named)], *top) for c in columns)
    paths = {
        entity: "".join(
            f"M{x},{y}h{width}v{height}h-{width}z" for x, width, y, height in sorted(found)
        )
        for entity, found in boxes.items()
    }
    return Pattern(name, _end(lefts.values()), _end(tops.values()), paths)


def _spans(sizes: Mapping[Block, int], scale: float) -> dict[Block, tuple[int, int]]:
    spans, start = {}, 0
    for block in sorted(sizes, key=lambda block: (ENTITIES.index(block.entity), block.number)):
        first, last = int(start / scale), int((start + sizes[block]) / scale)
        spans[block], start = (first, max(1, last - first)), start + sizes[block]
    return spans


def _end(spans: Iterable[tuple[int, int]]) -> int:
    return max(map(sum, spans))
