"""The constants of a source: the worst of each over its cells, and on a mesh the global ones."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

import numpy as np

from ddrcheck.discrete.interface import Complex
from ddrcheck.geometry.mesh import Mesh
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.runtime.errors import InputError, located
from ddrcheck.runtime.workers import Mapper, in_turn
from ddrcheck.verification.constants.cells import MeasuredCells, measure_cells
from ddrcheck.verification.constants.listing import Constant, constants_of
from ddrcheck.verification.constants.local import Value, proved_constants
from ddrcheck.verification.constants.whole import GlobalConstants, global_constants

# Doubles may misorder cells that are this close. So many of them are proved.
_TIE, _MOST_RIVALS = 1e-6, 6
MAX_UNKNOWNS = 500_000


@dataclass(frozen=True)
class SourceConstants:
    """On a mesh each value is that of its cell in `worst`, which may have unexamined `ties`."""

    source: Polygon | Mesh
    degree: int
    values: Mapping[Constant, Value]
    cells: MeasuredCells | None = None
    worst: Mapping[Constant, int] = field(default_factory=dict)
    ties: Mapping[Constant, int] = field(default_factory=dict)
    whole: GlobalConstants | None = None


@dataclass(frozen=True)
class ConstantSurvey:
    """Which constants to find. Without the scheme's `parameters`, no global ones are."""

    complex: Complex
    digits: int
    names: Sequence[str] = ()
    parameters: Mapping[str, float] | None = None

    def of(
        self,
        cases: Sequence[tuple[Polygon | Mesh, int]],
        mapper: Mapper = in_turn,
        advance: Callable[[float], None] = lambda cells: None,
    ) -> Iterator[SourceConstants]:
        """For each source and degree. Polygons are shared out whole, and a mesh by its cells."""
        for source, k in cases:
            self._check(source, k)
        tasks = [(source, k, self.names) for source, k in cases if isinstance(source, Polygon)]
        polygons = mapper(self._proved, tasks)
        for source, k in cases:
            if isinstance(source, Polygon):
                yield SourceConstants(source, k, next(polygons))
                advance(1)
            else:
                yield self._mesh(source, k, mapper, advance)

    def _check(self, source: Polygon | Mesh, k: int) -> None:
        if self.parameters is not None and isinstance(source, Mesh):
            counts = len(source.cells), len(source.edges), len(source.points)
            if (size := max(self.complex.dimensions(k, *counts).values())) > MAX_UNKNOWNS:
                raise InputError(
                    f"{source.name}: {size} unknowns at k = {k} are above the limit of"
                    f" {MAX_UNKNOWNS} for the global constants; --local leaves those out"
                )

    def _proved(self, polygon: Polygon, k: int, names: Sequence[str]) -> dict[Constant, Value]:
        with located(polygon.name):
            return proved_constants(self.complex, polygon, k, self.digits, names)

    def _mesh(
        self, mesh: Mesh, k: int, mapper: Mapper, advance: Callable[[float], None]
    ) -> SourceConstants:
        constants, is_global = constants_of(self.complex, self.names), self.parameters is not None
        names = [constant.name for constant in constants]
        cells = measure_cells(self.complex, mesh, k, names, is_global, mapper, advance)
        shapes, asked, ties = np.unique(cells.firsts), dict[int, list[str]](), {}
        for constant, column in zip(constants, cells.constants[shapes].T, strict=True):
            close = np.isclose(column, column[np.argmax(constant.sign * column)], _TIE, 0)
            rivals = shapes[close][np.argsort(-constant.sign * column[close], kind="stable")]
            # One cell's lower bound is one for the whole mesh.
            count = 1 if constant.is_lower_bound else _MOST_RIVALS
            ties[constant] = 0 if constant.is_lower_bound else len(rivals[count:])
            for cell in rivals[:count].tolist():
                asked.setdefault(cell, []).append(constant.name)
        tasks = [(mesh.polygon(cell), k, asked[cell]) for cell in sorted(asked)]
        proved = dict(zip(sorted(asked), mapper(self._proved, tasks), strict=True))
        worst = {c: _worst(c, {n: v[c] for n, v in proved.items() if c in v}) for c in constants}
        values = {constant: proved[cell][constant] for constant, cell in worst.items()}
        whole = None
        if self.parameters is not None:
            whole = global_constants(self.complex, mesh, k, cells.matrices, self.parameters, mapper)
        kept = MeasuredCells(cells.firsts, cells.constants, ())
        return SourceConstants(mesh, k, values, kept, worst, ties, whole)


def _worst(constant: Constant, values: Mapping[int, Value]) -> int:
    """The first cell whose printed value is worst, and then whose interval reaches farthest."""

    def badness(cell: int) -> tuple[Decimal, ...]:
        value = values[cell]
        ends = (value.enclosure or (value.text,))[:: -constant.sign]
        return tuple(Decimal(text).copy_sign(constant.sign) for text in (value.text, *ends))

    return max(values, key=badness)
