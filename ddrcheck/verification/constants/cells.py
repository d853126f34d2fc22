"""The cells of a mesh in doubles: their constants and their matrices, once for each shape."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

import numpy as np
from numpy.typing import NDArray

from ddrcheck.discrete.interface import Complex
from ddrcheck.geometry.mesh import Mesh
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.geometry.predicates import Point, sides
from ddrcheck.geometry.shapes import shape_key, similarity_key
from ddrcheck.runtime.errors import located
from ddrcheck.runtime.workers import Mapper
from ddrcheck.verification.constants.listing import constants_of
from ddrcheck.verification.constants.local import measured_constants, measuring

Doubles = NDArray[np.float64]
_PROBE = (0, 0), (7, 1), (9, 6), (4, 5), (1, 8)


@dataclass(frozen=True)
class MeasuredCell:
    """`matrices` has the root of each space's product, and each operator of the sequence."""

    constants: Sequence[float]
    matrices: Mapping[str, Doubles]


@dataclass(frozen=True)
class MeasuredCells:
    """For each cell: the first that is similar to it, a row of constants, and its matrices."""

    firsts: Sequence[int]
    constants: Doubles
    matrices: Sequence[Mapping[str, Doubles]]


def measure_cell(
    complex: Complex, polygon: Polygon, k: int, names: Sequence[str], with_matrices: bool = False
) -> MeasuredCell:
    with located(polygon.name), measuring(complex, polygon, k) as spectra:
        values = measured_constants(spectra, constants_of(complex, names)) if names else []
        if not with_matrices:
            return MeasuredCell(values, {})
        matrices = {name: spectra.root(name) for name in complex.space_names}
        matrices |= {name: spectra.operators.matrix(name) for name in complex.sequence}
        return MeasuredCell(values, {name: m.to_numpy() for name, m in matrices.items()})


def measure_cells(
    complex: Complex,
    mesh: Mesh,
    k: int,
    names: Sequence[str],
    with_matrices: bool,
    mapper: Mapper,
    advance: Callable[[float], None],
) -> MeasuredCells:
    """A turn changes the matrices, so only translates and scaled copies share those."""
    scales, turns = _invariance(complex, k)
    loops = [[mesh.points[i] for i in cell] for cell in mesh.cells]
    copies = _firsts(_copy_key(*pair, scales) for pair in zip(loops, mesh.cells, strict=True))
    key = cache(lambda cell: (similarity_key if scales and turns else shape_key)(loops[cell]))
    firsts = _firsts(map(key, copies))
    chosen = sorted({*(copies if with_matrices else firsts)})
    tasks = (
        (complex, mesh.polygon(c), k, names if firsts[c] == c else (), with_matrices)
        for c in chosen
    )
    found = {}
    for cell, measured in zip(chosen, mapper(measure_cell, tasks), strict=True):
        found[cell] = measured
        advance(len(loops) / len(chosen))
    constants = np.array([found[cell].constants for cell in firsts])
    return MeasuredCells(firsts, constants, [found[c].matrices for c in copies if with_matrices])


def _firsts(keys: Iterable[Hashable]) -> list[int]:
    known: dict[Hashable, int] = {}
    return [known.setdefault(key, number) for number, key in enumerate(keys)]


def _copy_key(loop: Sequence[Point], numbers: Sequence[int], scales: bool) -> str:
    (x0, y0), (x1, y1) = loop[:2]
    size = abs(x1 - x0) + abs(y1 - y0) if scales else 1
    corners = (f"{(x - x0) / size},{(y - y0) / size}" for x, y in loop)
    return " ".join(f"{at},{i < j}" for at, (i, j) in zip(corners, sides(numbers), strict=True))


@cache
def _invariance(complex: Complex, k: int) -> tuple[bool, bool]:
    """Whether scaling leaves the matrices alone, and a turn and a mirror the constants.

    A definition may have a wrong power of h, or a favoured direction. One cell is asked.
    """
    if complex.paper.constants:
        return True, True
    names, c, s = [c.name for c in constants_of(complex)], Fraction(5, 13), Fraction(12, 13)
    plain, scaled, *turned = (
        measure_cell(
            complex, Polygon([move(*p) for p in _PROBE], name="a pentagon"), k, names, True
        )
        for move in (
            lambda x, y: (x, y),
            lambda x, y: (Fraction(x, 30), Fraction(y, 30)),
            lambda x, y: (c * x - s * y, s * x + c * y),
            lambda x, y: (-x, y),
        )
    )
    scales = np.allclose(plain.constants, scaled.constants, 1e-9, 0) and all(
        np.allclose(m, scaled.matrices[name], 1e-9, 1e-12) for name, m in plain.matrices.items()
    )
    return scales, all(np.allclose(plain.constants, t.constants, 1e-9, 0) for t in turned)
