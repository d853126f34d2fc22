"""Whether loops of points bound a polygon, and if not, which vertex or edge is at fault."""

from collections.abc import Sequence
from itertools import permutations

from ddrcheck.geometry.predicates import GridPoint, encloses, on_segment, segments_meet, sides, turn
from ddrcheck.runtime.errors import InputError


def check_loops(points: Sequence[GridPoint], loops: Sequence[Sequence[int]]) -> None:
    """Refuse anything but a simple outer loop (the first) around disjoint simple holes.

    Loops are indices into `points`, and messages name vertices by those indices.
    """
    for number, loop in enumerate(loops):
        _check_extent(points, loop, f"hole {number - 1}" if number else "the polygon")
    _check_distinct(points, [vertex for loop in loops for vertex in loop])
    _check_no_crossing(points, [side for loop in loops for side in sides(loop)])
    outer, *holes = ([points[vertex] for vertex in loop] for loop in loops)
    for number, hole in enumerate(holes):
        if not encloses(outer, hole[0]):
            raise InputError(f"hole {number} lies outside the polygon")
    for inner, around in permutations(range(len(holes)), 2):
        if encloses(holes[around], holes[inner][0]):
            raise InputError(f"hole {inner} lies inside hole {around}")


def _check_extent(points: Sequence[GridPoint], loop: Sequence[int], name: str) -> None:
    if len(loop) < 3:
        raise InputError(f"{name} needs at least 3 vertices and has {len(loop)}")
    first, second = points[loop[0]], points[loop[1]]
    if first != second and not any(turn(first, second, points[vertex]) for vertex in loop[2:]):
        raise InputError(
            f"{name} is degenerate: vertices {loop[0]} to {loop[-1]} lie on one line,"
            " so it has no area"
        )


def _check_distinct(points: Sequence[GridPoint], vertices: Sequence[int]) -> None:
    seen: dict[GridPoint, int] = {}
    for vertex in vertices:
        if points[vertex] in seen:
            raise InputError(f"vertex {vertex} repeats vertex {seen[points[vertex]]}")
        seen[points[vertex]] = vertex


def _check_no_crossing(points: Sequence[GridPoint], edges: Sequence[tuple[int, int]]) -> None:
    # A sweep from left to right compares only edges whose ranges overlap.
    spans = sorted(
        (min(points[i], points[j]), max(points[i], points[j]), number)
        for number, (i, j) in enumerate(edges)
    )
    for position, (_, right, number) in enumerate(spans):
        for left, _, other in spans[position + 1 :]:
            if left > right:
                break
            first, second = edges[min(number, other)], edges[max(number, other)]
            if fault := _conflict(points, first, second):
                raise InputError(
                    f"the boundary intersects itself: the edge from vertex {first[0]} to"
                    f" {first[1]} {fault} the edge from vertex {second[0]} to {second[1]}"
                )


def _conflict(
    points: Sequence[GridPoint], first: tuple[int, int], second: tuple[int, int]
) -> str | None:
    if second[1] == first[0]:
        first, second = second, first
    a, b, c, d = (points[vertex] for vertex in (*first, *second))
    if first[1] == second[0]:
        return "folds back on" if on_segment(a, c, d) or on_segment(d, a, b) else None
    return "meets" if segments_meet(a, b, c, d) else None
