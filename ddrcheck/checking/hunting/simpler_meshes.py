"""The steps by which a failing mesh shrinks.

Each costs a run and an exact comparison, so these few replace Hypothesis's hundreds. They keep the
order of points and cells, and with it the directions that a code gives its edges.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations

from ddrcheck.checking.hunting.mesh_cases import MeshCase
from ddrcheck.geometry.mesh import Mesh
from ddrcheck.geometry.predicates import sides
from ddrcheck.runtime.errors import InputError

Points = Sequence[tuple[float, float]]
Cells = Sequence[Sequence[int]]

_SQUARE = (0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (1.0, 1.0)
# Of |T| / h_T². On a thinner cell, round-off could take the place of the fault.
_THINNEST = 0.05


def simpler(case: MeshCase) -> Iterator[MeshCase]:
    """The boldest steps first."""
    for points, cells in _smaller(case.points, case.cells):
        try:
            mesh = Mesh(points, cells)
        except InputError:
            continue
        step = MeshCase.on(mesh, case.degree, case.complex, case.stated)
        if step.size < case.size and _is_ordinary(mesh):
            yield step


def _smaller(points: Points, cells: Cells) -> Iterator[tuple[Points, Cells]]:
    yield _SQUARE, [(0, 1, 2)]
    yield _SQUARE, [(0, 1, 2), (1, 3, 2)]
    for count in (1, 2, len(cells) - 1):
        yield from ((points, kept) for kept in combinations(cells, count))
    for vertex in range(len(points)):
        yield points, [[i for i in cell if i != vertex] for cell in cells]
    if len(cells) <= 2 and all(len(cell) == 3 for cell in cells):
        # The same numbers on the unit square, which the shared edge cuts in two.
        start = next(i for i in range(3) if len(cells) == 1 or cells[0][i] not in cells[1])
        order = list(dict.fromkeys([*cells[0][start:], *cells[0][:start], *cells[-1]]))
        yield [_SQUARE[order.index(i)] for i in range(len(points))], cells


def _is_ordinary(mesh: Mesh) -> bool:
    """In one piece, pinched at no vertex and with no thin cell, as any code may expect."""
    directed = {side for cell in mesh.cells for side in sides(cell)}
    leaving = [i for i, j in directed if (j, i) not in directed]
    polygons = map(mesh.polygon, range(len(mesh.cells)))
    return (
        mesh.betti_numbers[0] == 1
        and len(set(leaving)) == len(leaving)
        and all(polygon.area > _THINNEST * polygon.diameter_squared for polygon in polygons)
    )
