"""The cases of a hunt. Polygons shrink to the unit triangle with no reversed edge."""

import math
from collections.abc import Callable, Iterator, Sequence

from hypothesis import strategies as st

from ddrcheck.checking.hunting.cases import Case
from ddrcheck.checking.hunting.mesh_cases import MeshCase
from ddrcheck.discrete.interface import Complex
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.geometry.predicates import sides
from ddrcheck.strategies import meshes

Loop = Sequence[tuple[float, float]]

_MOST_VERTICES = 10
_UNIT_TRIANGLE = [(0, 0), (1, 0), (0, 1)]
_SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]
_PLAIN: Sequence[Loop] = (
    _UNIT_TRIANGLE,
    [(0, 0), (1, 0.25), (0.25, 0.75)],
    _SQUARE,
    [(0, 0), (1, 0.5), (0, 1), (0.25, 0.5)],
    [(0, 0), (0.5, 0), (1, 0), (1, 1), (0, 1)],
    [(0, 0), (1, 0), (1, 0.5), (0.5, 0.5), (0.5, 1), (0, 1)],
    [(0, 0), (1, 0), (1, 1), (0.625, 1), (0.625, 0.5), (0.375, 0.5), (0.375, 1), (0, 1)],
)


@st.composite
def cases(draw: st.DrawFn, degrees: Sequence[int], stress: bool, complex: Complex) -> Case:
    """Shape-regular cells, on which correct code in doubles passes; with `stress`, others too."""
    # Drawn first and at a fixed length, so that they survive when the shape shrinks.
    flips = [draw(st.booleans()) for _ in range(_MOST_VERTICES)]
    degree = draw(st.sampled_from(degrees))
    angle, scale = draw(st.integers(0, 12)) / 2, 2.0 ** draw(st.integers(-3, 3))
    shift = draw(st.integers(-2, 2)) * scale / 4
    strain = draw(st.sampled_from(["", *_STRAINS])) if stress else ""
    power = draw(st.integers(1, 4)) if stress else 0
    loop = draw(st.sampled_from(_PLAIN) | _rings())
    if strain:
        loop = _STRAINS[strain](loop, power)
    size = max(abs(c) for point in loop for c in point)
    moved = [(x * scale + shift * size, y * scale) for x, y in _rotated(loop, angle)]
    directed = zip(sides(range(len(loop))), flips, strict=False)
    edges = [(j, i) if flip else (i, j) for (i, j), flip in directed]
    return Case(Polygon(moved, edges=edges), degree, complex)


def mesh_cases(degrees: Sequence[int], complex: Complex) -> st.SearchStrategy[MeshCase]:
    return st.builds(MeshCase.on, meshes(), st.sampled_from(degrees), st.just(complex))


def mesh_with_everything(degree: int, complex: Complex) -> MeshCase:
    """A hole, hanging nodes, a non-convex cell and an inner vertex, which few draws may miss."""
    xs = 4, 0, 6, 2, 5, 6, 0, 4, 6, 2, 0, 4, 6
    ys = 4, 0, 2, 4, 5, 6, 4, 2, 0, 2, 6, 6, 4
    cells = (12, 5, 4, 0), (7, 9, 3, 6, 1, 8, 2), (5, 11, 4), (0, 7, 2, 12), (10, 6, 3, 0, 4, 11)
    points = tuple((x / 4 - 0.5, y / 4 - 0.25) for x, y in zip(xs, ys, strict=True))
    return MeshCase(points, cells, degree, complex)


def survey() -> Iterator[tuple[str, float, Polygon]]:
    """One rotated quadrilateral under growing strain: the strain, its size and the polygon."""
    kite = [(0, 0), (1, 0), (0.875, 1), (0.25, 0.75)]
    for power in range(5):
        yield "aspect ratio", 10.0**power, Polygon(_rotated(_squeezed(kite, power), 0.6))
    for power in (2, 4):
        yield "shortest edge", 100.0**-power, Polygon(_rotated(_clipped(kite, power), 0.6))
    for sign in (-1, 1):
        yield "scale", 1e12**sign, Polygon(_rotated(_scaled(kite, 4 * sign), 0.6))


@st.composite
def _rings(draw: st.DrawFn) -> Loop:
    """Vertices in the order of their angles, so the loop is simple; convex or not."""
    count = draw(st.integers(3, _MOST_VERTICES - 2))
    loop = []
    for i in range(count):
        angle = 2 * math.pi * (i + draw(st.integers(-2, 2)) / 10) / count
        radius = 32 - 4 * draw(st.integers(0, 3))
        loop.append((round(radius * math.cos(angle)) / 64, round(radius * math.sin(angle)) / 64))
    return loop


def _rotated(loop: Loop, angle: float) -> Loop:
    cos, sin = math.cos(angle), math.sin(angle)
    return [(cos * x - sin * y, sin * x + cos * y) for x, y in loop]


def _squeezed(loop: Loop, power: int) -> Loop:
    return [(x, y / 10**power) for x, y in loop]


def _clipped(loop: Loop, power: int) -> Loop:
    (x, y), *others = loop
    first, last = (
        (x + (a - x) / 100**power, y + (b - y) / 100**power) for a, b in (loop[1], loop[-1])
    )
    return [first, *others, last]


def _scaled(loop: Loop, power: int) -> Loop:
    return [(x * 1000.0**power, y * 1000.0**power) for x, y in loop]


_STRAINS: dict[str, Callable[[Loop, int], Loop]] = {
    "sliver": _squeezed,
    "short edge": _clipped,
    "huge": _scaled,
    "tiny": lambda loop, power: _scaled(loop, -power),
}
