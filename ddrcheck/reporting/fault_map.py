"""The cells of snapshots, with the places at fault marked: as a page or as a picture."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from importlib.resources import files
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ddrcheck.checking.judging.results import Comparison, Place
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.reporting.conformance_text import heading
from ddrcheck.reporting.tables import printable
from ddrcheck.runtime.errors import InputError
from ddrcheck.runtime.figures import save_figure
from ddrcheck.runtime.files import write_text

SIDE = 1000
_MOST_LABELS, _MOST_PANELS, _MOST_ROWS = 60, 16, 100
_RED, _PINK, _PALE = "#cf222e", "#f6b9bd", "#e3ebf3"
# The gravest first.
_COLOURS = {"fail": _RED, "inconclusive": "#9a6700", "pass": "#1a7f37"}
Points = NDArray[np.float64]


@dataclass(frozen=True)
class FaultMap:
    """The marks are those of the culprit, since later checks only inherit its fault."""

    comparison: Comparison
    polygons: Sequence[Polygon]

    @cached_property
    def places(self) -> tuple[Place, ...]:
        return next((c.places for c in self.comparison.checks if c.status == "fail"), ())

    @cached_property
    def outlines(self) -> list[Points]:
        """In a square of side SIDE, scaled exactly first, so that any size can be drawn."""
        xs, ys = zip(*(point for polygon in self.polygons for point in polygon.points), strict=True)
        size, x0, y0 = max(max(xs) - min(xs), max(ys) - min(ys)), min(xs), max(ys)
        return [
            np.array([[(x - x0) / size, (y0 - y) / size] for x, y in p.points], dtype=float) * SIDE
            for p in self.polygons
        ]

    @property
    def extent(self) -> list[float]:
        return list(np.vstack(self.outlines).max(axis=0).tolist())

    @cached_property
    def marks(self) -> dict[str, list[tuple[Points, Place]]]:
        """For cells, edges and vertices: the points of each at fault, with its worst place."""
        marks: dict[str, dict[object, tuple[Points, Place]]] = {
            "cell": {},
            "edge": {},
            "vertex": {},
        }
        for place in self.places:
            cell, block = (*place.cells, 0)[0], place.block
            points = self.outlines[cell]
            if block.entity != "cell":
                is_edge = block.entity == "edge"
                points = points[
                    [*self.polygons[cell].edges[block.number]] if is_edge else [block.number]
                ]
            marks[block.entity].setdefault(frozenset(map(tuple, points.tolist())), (points, place))
        return {entity: list(found.values()) for entity, found in marks.items()}

    @property
    def labels(self) -> list[tuple[int, float, float]]:
        """The number of each cell, if they are few, at a point inside it."""
        few = 1 < len(self.polygons) <= _MOST_LABELS
        numbered = enumerate(self.outlines if few else (), self.comparison.first_shown)
        return [(n, *_inside(points)) for n, points in numbered]


def writer(path: Path) -> Callable[[Path, Sequence[FaultMap]], None]:
    writers = {".html": _page, ".png": _picture, ".svg": _picture, ".pdf": _picture}
    if path.suffix.lower() not in writers:
        raise InputError(f"{path}: the extension must be one of {', '.join(writers)}")
    return writers[path.suffix.lower()]


def _inside(points: Points) -> tuple[float, float]:
    """The middle of the widest stretch of a level line: a centroid may lie outside its cell."""
    low, high, (a, b) = points[:, 1].min(), points[:, 1].max(), (points, np.roll(points, 1, axis=0))
    best = 0.0, *points.mean(axis=0)
    for share in (0.49, 0.33, 0.67):
        y = low + share * (high - low)
        crossing = (a[:, 1] < y) != (b[:, 1] < y)
        start, step = a[crossing], (b - a)[crossing]
        xs = np.sort(start[:, 0] + (y - start[:, 1]) * step[:, 0] / step[:, 1])
        for left, right in xs.reshape(-1, 2):
            best = max(best, ((right - left) * min(share, 1 - share), (left + right) / 2, y))
    return float(best[1]), float(best[2])


def _page(path: Path, maps: Sequence[FaultMap]) -> None:
    import jinja2

    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.filters |= {
        "printable": printable,
        "heading": heading,
        "points": lambda points: " ".join(f"{x:.1f},{y:.1f}" for x, y in points),
    }
    template = environment.from_string((files(__package__) / "faults.html").read_text("utf-8"))
    write_text(path, template.render(maps=maps, most=_MOST_ROWS))


def _picture(path: Path, maps: Sequence[FaultMap]) -> None:
    """Failures come first, since there is room for only so many."""
    from textwrap import fill, shorten

    from matplotlib.collections import LineCollection, PolyCollection
    from matplotlib.figure import Figure

    shown = sorted(maps, key=lambda each: [*_COLOURS].index(each.comparison.verdict))[:_MOST_PANELS]
    columns = int(np.ceil(np.sqrt(len(shown))))
    rows = -(-len(shown) // columns)
    figure = Figure(figsize=(6 * columns, 7.2 * rows), layout="constrained")
    if maps[len(shown) :]:
        figure.suptitle(f"{len(shown)} of {len(maps)} snapshots")
    for number, each in enumerate(shown, 1):
        axes, marks = figure.add_subplot(rows, columns, number), each.marks
        cells, edges, vertices = ([points for points, _ in found] for found in marks.values())
        size = max(0.25, min(1, 8 / np.sqrt(len(each.polygons))))
        for outlines, colour in ((each.outlines, _PALE), (cells, _PINK)):
            axes.add_collection(PolyCollection(outlines, fc=colour, ec="#555", lw=0.7 * size))
        axes.add_collection(LineCollection(edges, colors=_RED, lw=4 * size))
        axes.plot(*np.reshape(vertices, (-1, 2)).T, "o", color=_RED, markersize=10 * size)
        for cell, x, y in each.labels:
            axes.text(x, y, str(cell), ha="center", va="center", color="#333")
        (width, height), comparison = each.extent, each.comparison
        axes.set(xlim=(-30, width + 30), ylim=(height + 30, -30), aspect="equal")
        axes.set_axis_off()
        first = next(c for c in comparison.checks if c.status == comparison.verdict)
        notes = () if comparison.ok else first.notes[:1]
        verdict = "PASS" if comparison.ok else f"{comparison.verdict.upper()}: {first.name}"
        lines = [_drawable(comparison.source)[-60:], verdict]
        lines += [fill(shorten(_drawable(note), 190, placeholder="…"), 68) for note in notes]
        colour = _COLOURS[comparison.verdict]
        axes.set_title("\n".join(lines), fontsize=10, color=colour, parse_math=False)
    save_figure(path, figure)


def _drawable(text: str) -> str:
    """Without what the default font lacks."""
    return "".join(
        c if ord(c) < 0x500 or c in "∫−⁻" else "?" for c in printable(text).replace("𝔸", "A")
    )
