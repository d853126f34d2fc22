"""Four families of meshes of the unit square, of the kinds that the paper's tests use.

Level N has 2^(N+1) cells along a coarse side. Every coordinate is a short binary fraction, so it is
exact both as a double and as a decimal.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import product
from typing import TYPE_CHECKING, TypeAlias

from ddrcheck.runtime.errors import InputError, quoted
from ddrcheck.runtime.limits import checked_integer

if TYPE_CHECKING:
    from ddrcheck.geometry.mesh import Mesh

MAX_LEVEL = 8

# It may refuse a mesh before it is built, given lower bounds on its numbers of cells and corners.
SizeCheck: TypeAlias = Callable[[int, int], None]
_Loop: TypeAlias = list[tuple[float, float]]


def _squares(n: int) -> Iterator[tuple[int, int, _Loop]]:
    for j, i in product(range(n), repeat=2):
        yield i, j, [(x / n, y / n) for x, y in ((i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1))]


def _triangular(n: int) -> Iterator[_Loop]:
    """Squares cut along alternating diagonals."""
    for i, j, (a, b, c, d) in _squares(n):
        yield from ([[a, b, d], [b, c, d]] if (i + j) % 2 else [[a, b, c], [a, c, d]])


def _locally_refined(n: int) -> Iterator[_Loop]:
    """Squares, halved in [0, 1/2]² and again in [0, 1/4]², with hanging nodes between."""
    half = n // 2
    for scale in (1, 2, 4):
        for i, j, loop in _squares(n):
            if scale < 4:
                if i < half and j < half:
                    continue
                if i == half and j < half:
                    loop.append((i / n, (j + 0.5) / n))
                if j == half and i < half:
                    loop.insert(1, ((i + 0.5) / n, j / n))
            yield [(x / scale, y / scale) for x, y in loop]


def _hexagonal(n: int) -> Iterator[_Loop]:
    """Rows of convex hexagons, cut to pentagons and quadrilaterals by the boundary."""

    def line(j: int, left: int, right: int) -> _Loop:
        if j in (0, n):
            return [(i / (2 * n), j / n) for i in (left, right)]
        return [(i / (2 * n), (j + (-1) ** (i + j) / 8) / n) for i in range(left, right + 1)]

    for j in range(n):
        for start in range(-(j % 2), 2 * n, 2):
            left, right = max(start, 0), min(start + 2, 2 * n)
            yield line(j, left, right) + line(j + 1, left, right)[::-1]


def _kershaw(n: int) -> Iterator[_Loop]:
    """Quadrilaterals sheared by moving the line y = 1/2 onto a zigzag."""
    zigzag = (1 / 4, 3 / 4, 1 / 2, 1 / 4, 3 / 4)

    def height(x: float, y: float) -> float:
        band = min(int(4 * x), 3)
        middle = zigzag[band] + (4 * x - band) * (zigzag[band + 1] - zigzag[band])
        return 2 * y * middle if y <= 1 / 2 else 1 - 2 * (1 - y) * (1 - middle)

    for _, _, loop in _squares(n):
        yield [(x, height(x, y)) for x, y in loop]


_CELLS: dict[str, Callable[[int], Iterator[_Loop]]] = {
    "triangular": _triangular,
    "locally-refined": _locally_refined,
    "hexagonal": _hexagonal,
    "kershaw": _kershaw,
}
# Lower bounds on the numbers of cells and of corners.
_LEAST_SIZES: dict[str, Callable[[int], tuple[int, int]]] = {
    "triangular": lambda n: (2 * n**2, 6 * n**2),
    "locally-refined": lambda n: (5 * n**2 // 2, 10 * n**2),
    "hexagonal": lambda n: (n**2, 6 * n**2 - 2 * n),
    "kershaw": lambda n: (n**2, 4 * n**2),
}
MESH_FAMILIES = tuple(_CELLS)


def generate(name: str, level: int, check_size: SizeCheck | None = None) -> Mesh:
    """A mesh of one of the families. Each level halves h, and cells are numbered from 1."""
    from ddrcheck.geometry.mesh import Mesh

    if name not in MESH_FAMILIES:
        raise InputError(f"no mesh family {quoted(name)}; there are {', '.join(MESH_FAMILIES)}")
    level = checked_integer("level", level, 1, MAX_LEVEL)
    n = 2 ** (level + 1)
    if check_size:
        check_size(*_LEAST_SIZES[name](n))
    indices: dict[tuple[float, float], int] = {}
    cells = [
        [indices.setdefault(point, len(indices)) for point in loop] for loop in _CELLS[name](n)
    ]
    return Mesh(indices, cells, name=f"{name}:{level}", cell_numbers=range(1, len(cells) + 1))
