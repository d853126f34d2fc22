"""Small meshes: the pieces of a grid or a ring, merged at random into larger cells."""

from collections.abc import Sequence
from itertools import accumulate, combinations, product

from hypothesis import strategies as st

from ddrcheck.geometry.mesh import Mesh
from ddrcheck.geometry.predicates import GridPoint, sides
from ddrcheck.runtime.limits import checked_integer

Loop = list[GridPoint]

_MOST_VERTICES = 8
# A grid has these columns and rows. Shrinking goes to the first.
_GRIDS = (1, 1), (2, 1), (2, 2), (3, 2), (3, 3), (4, 4), (5, 5)
# Linear maps, in quarters. They keep coordinates short, and hanging nodes exactly in line.
_MAPS = (4, 0, 0, 4), (4, 1, 0, 4), (3, -2, 2, 3), (-1, -4, 3, -1), (-4, 1, -2, -3)
# The side of a square of the grid, before it is divided by this.
_UNIT = 8


def meshes(max_cells: int = 6) -> st.SearchStrategy[Mesh]:
    """Connected meshes of shape-regular cells, with coordinates that are doubles.

    They have mixed and non-convex cells, hanging nodes and holes. The numbers of points and cells
    are shuffled, and with them the directions of the edges. They shrink to the unit triangle.
    """
    return _meshes(checked_integer("max_cells", max_cells, 1, 50))


@st.composite
def _meshes(draw: st.DrawFn, most: int) -> Mesh:
    bases = [_grid(*size) for size in _GRIDS if size[0] * size[1] <= most]
    bases[3:3] = [_ring()] if most >= 3 else []
    cells = draw(st.one_of(st.just([[(0, 0), (_UNIT, 0), (0, _UNIT)]]), *bases))
    wanted = min(len(cells), most)
    wanted -= draw(st.integers(0, (wanted - 1) // 2))
    while len(cells) > wanted:
        pairs = [(a, b, both) for a, b in combinations(cells, 2) if (both := _union(a, b))]
        small = [pair for pair in pairs if len(pair[2]) <= _MOST_VERTICES]
        if not small and len(cells) <= most:
            break
        a, b, both = draw(st.sampled_from(small or pairs))
        cells = [both if cell is a else cell for cell in cells if cell is not b]
    points = draw(st.permutations(list(dict.fromkeys(point for cell in cells for point in cell))))
    loops = []
    for cell in draw(st.permutations(cells)):
        start = draw(st.integers(0, len(cell) - 1))
        loops.append([points.index(point) for point in cell[start:] + cell[:start]])
    xx, xy, yx, yy = draw(st.sampled_from(_MAPS))
    divisor = 4 * _UNIT * draw(st.sampled_from([1, 2, 4]))
    return Mesh(
        [((xx * x + xy * y) / divisor, (yx * x + yy * y) / divisor) for x, y in points], loops
    )


@st.composite
def _grid(draw: st.DrawFn, columns: int, rows: int) -> list[Loop]:
    """Rectangles of uneven sizes, some cut by a diagonal. Some corners are moved a little."""
    xs, ys = (
        list(accumulate((_UNIT + draw(st.integers(-2, 2)) for _ in range(n)), initial=0))
        for n in (columns, rows)
    )
    corners = {(i, j): (x, y) for (i, x), (j, y) in product(enumerate(xs), enumerate(ys))}
    for key in draw(st.sets(st.sampled_from(list(corners)), max_size=1)):
        corners[key] = corners[key][0] + 1, corners[key][1] - 1
    cells = []
    for i, j in product(range(columns), range(rows)):
        places = (i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)
        loop = [corners[place] for place in places]
        # Merged rectangles are what makes hanging nodes.
        cut = draw(st.integers(0, 3 if columns > 1 else 1))
        cells += _halves(loop, cut == 1) if cut < 2 else [loop]
    return cells


@st.composite
def _ring(draw: st.DrawFn) -> list[Loop]:
    """Four trapezia round a square hole. Some are cut in three, since halves would be thin."""
    square = (1, 1), (-1, 1), (-1, -1), (1, -1)
    dx, dy = draw(st.integers(-1, 1)), draw(st.integers(-1, 1))
    outer = [(_UNIT * x, _UNIT * y) for x, y in square]
    inner = [(3 * x + dx, 3 * y + dy) for x, y in square]
    cells = []
    for i, j in sides(range(4)):
        a, b, c, d = outer[i], outer[j], inner[j], inner[i]
        middle = (a[0] + b[0]) // 2, (a[1] + b[1]) // 2
        is_cut = draw(st.booleans())
        cells += [[a, middle, d], [middle, c, d], [middle, b, c]] if is_cut else [[a, b, c, d]]
    return cells


def _halves(corners: Sequence[GridPoint], other_diagonal: bool) -> list[Loop]:
    a, b, c, d = corners
    return [[a, b, c], [a, c, d]] if other_diagonal else [[a, b, d], [b, c, d]]


def _union(first: Loop, second: Loop) -> Loop | None:
    """The boundary of two cells, if they share an edge and make one simple loop."""
    both = [*sides(first), *sides(second)]
    outer = [(a, b) for a, b in both if (b, a) not in both]
    following = dict(outer)
    if len(outer) == len(both) or len(following) < len(outer):
        return None
    loop = [outer[0][0]]
    while following[loop[-1]] != loop[0]:
        loop.append(following[loop[-1]])
    return loop if len(loop) == len(outer) else None
