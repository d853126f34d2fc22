"""Simple loops with small integer vertices. Each takes the greatest number of vertices."""

from fractions import Fraction
from itertools import accumulate, combinations, pairwise

from hypothesis import strategies as st

from ddrcheck.geometry.predicates import GridPoint, segments_meet

Loop = list[GridPoint]

_DIRECTIONS = ((1, 0), (0, 1), (-1, 0), (0, -1))
# No three points of a parabola modulo a prime lie on one line.
_PRIME = 29


@st.composite
def convex(draw: st.DrawFn, most: int) -> Loop:
    """Steps that sum to zero, taken in the order of their angles."""
    width, height, lean = draw(st.integers(1, 6)), draw(st.integers(1, 6)), draw(st.integers(-4, 4))
    count = draw(st.integers(0, most - 3))
    step = st.tuples(st.integers(-5, 5), st.integers(-5, 5))
    steps = [(width, 0), (lean - 1, height), *(draw(step) for _ in range(count))]
    steps.append((-sum(x for x, _ in steps), -sum(y for _, y in steps)))
    # Parallel steps are merged, so that every corner is strict.
    by_angle: dict[Fraction, GridPoint] = {}
    for x, y in steps:
        if x or y:
            cosine = Fraction(x, abs(x) + abs(y))
            angle = 1 - cosine if y >= 0 else 3 + cosine
            dx, dy = by_angle.get(angle, (0, 0))
            by_angle[angle] = dx + x, dy + y
    loop = [(0, 0)]
    for angle in sorted(by_angle)[:-1]:
        loop.append((loop[-1][0] + by_angle[angle][0], loop[-1][1] + by_angle[angle][1]))
    return loop


@st.composite
def star_shaped(draw: st.DrawFn, most: int) -> Loop:
    """The vertices of a convex loop, each moved along its ray from a point inside."""
    loop = draw(convex(most))
    x0, y0 = (sum(point[axis] for point in loop[:3]) for axis in (0, 1))
    radii = [draw(st.integers(1, 5)) for _ in loop]
    return [(r * (3 * x - x0), r * (3 * y - y0)) for (x, y), r in zip(loop, radii, strict=True)]


@st.composite
def comb(draw: st.DrawFn, most: int) -> Loop:
    """Two teeth or more on a bar. No point sees into all of them."""
    teeth = draw(st.integers(2, max(2, most // 4)))
    walls = list(accumulate(draw(st.integers(1, 3)) for _ in range(2 * teeth)))
    top = []
    for number, (left, right) in enumerate(pairwise(walls)):
        height = 1 if number % 2 else draw(st.integers(2, 6))
        top += [(left, height), (right, height)]
    return [(walls[0], 0), (walls[-1], 0), *reversed(top)]


@st.composite
def spiral(draw: st.DrawFn, most: int) -> Loop:
    """A corridor with three arms or more that winds outwards, on an uneven grid."""
    arms = [_DIRECTIONS[i % 4] for i in range(draw(st.integers(3, max(3, most // 2 - 1))))]
    x = y = 0
    left, right = [], []
    for i, (before, after) in enumerate(pairwise([(0, 0), *arms, (0, 0)])):
        nx, ny = -before[1] - after[1], before[0] + after[0]
        left.append((x + nx, y + ny))
        right.append((x - nx, y - ny))
        x, y = x + 4 * (i // 2 + 1) * after[0], y + 4 * (i // 2 + 1) * after[1]
    loop = right + left[::-1]
    xs, ys = (sorted({point[axis] for point in loop}) for axis in (0, 1))
    moved = [
        dict(zip(lines, accumulate(draw(st.integers(1, 3)) for _ in lines), strict=True))
        for lines in (xs, ys)
    ]
    return [(moved[0][x], moved[1][y]) for x, y in loop]


@st.composite
def untangled(draw: st.DrawFn, most: int) -> Loop:
    """Scattered points in a random order, with crossings undone. Each undoing shortens the loop."""
    count = draw(st.integers(3, min(most, _PRIME)))
    factor, unused = draw(st.integers(1, _PRIME - 1)), list(range(_PRIME))
    xs = [unused.pop(draw(st.integers(0, len(unused) - 1))) for _ in range(count)]
    loop = [(x, factor * x * x % _PRIME) for x in xs]
    while crossing := _crossing(loop):
        i, j = crossing
        loop[i + 1 : j + 1] = loop[j:i:-1]
    return loop


def _crossing(loop: Loop) -> tuple[int, int] | None:
    n = len(loop)
    for i, j in combinations(range(n), 2):
        if 1 < j - i < n - 1 and segments_meet(loop[i], loop[i + 1], loop[j], loop[(j + 1) % n]):
            return i, j
    return None
