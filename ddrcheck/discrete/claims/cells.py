"""Every claim on every cell of some polygons and meshes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ddrcheck.discrete.homology import Figures
from ddrcheck.discrete.interface import Complex
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.verdict import Failure, Verdicts, attempted
from ddrcheck.geometry.centers import with_short_center
from ddrcheck.geometry.polygon import Polygon, point_data
from ddrcheck.geometry.shapes import kind, shape_key
from ddrcheck.workers import Mapper

if TYPE_CHECKING:
    from ddrcheck.geometry.mesh import Mesh


@dataclass(frozen=True)
class Findings:
    """What was proved on one cell at one degree. It is hashable, so equal ones are kept once."""

    dimensions: tuple[tuple[str, int | None], ...]
    ranks: tuple[tuple[str, int | None], ...]
    cohomology: tuple[int, int, int] | None
    verdicts: Verdicts

    @staticmethod
    def of(complex: Complex, verdicts: Verdicts, figures: Figures | Failure) -> Findings:
        """A broken reference has no figures, and then the claims on the sequence have failed."""
        if isinstance(figures, Failure):
            sizes, ranks = map(dict.fromkeys, (complex.space_names, complex.sequence))
            return Findings(tuple(sizes.items()), tuple(ranks.items()), None, verdicts)
        known = tuple(figures.dimensions.items()), tuple(figures.ranks.items())
        return Findings(*known, figures.cohomology, verdicts)


@dataclass(frozen=True)
class CellResult:
    """`cell` is the mesh file's number. `checked_on` is the translate that stood in for it."""

    complex: str
    source: str
    cell: int | None
    checked_on: int | None
    polygon: Polygon
    kind: str
    degree: int
    findings: Findings

    @property
    def ok(self) -> bool:
        return all(self.findings.verdicts)

    def as_dict(self) -> dict[str, Any]:
        """As `ddrcheck verify --json` prints it."""
        assert self.polygon.center is not None
        return {
            "complex": self.complex,
            "source": self.source,
            "cell": self.cell,
            "checked_on": self.checked_on,
            "kind": self.kind,
            "center": point_data(self.polygon.center),
            "degree": self.degree,
            "ok": self.ok,
            "dimensions": dict(self.findings.dimensions),
            "ranks": dict(self.findings.ranks),
            "cohomology": self.findings.cohomology,
            "claims": [verdict.as_dict() for verdict in self.findings.verdicts],
        }


def check_all(local: LocalComplex) -> Verdicts:
    """The verdict on every claim."""
    return Verdicts(claim(local) for claim in local.complex.claims)


def check_cell(complex: Complex, polygon: Polygon, degree: int, as_printed: bool) -> Findings:
    """All the claims, the ranks and the cohomology."""
    local = LocalComplex(complex, polygon, degree, as_printed)
    return Findings.of(complex, check_all(local), attempted(lambda: local.homology.figures))


def cell_count(source: Polygon | Mesh) -> int:
    return 1 if isinstance(source, Polygon) else len(source.cell_numbers)


def check_cells(
    complex: Complex,
    sources: Sequence[Polygon | Mesh],
    degrees: Sequence[int],
    as_printed: bool,
    mapper: Mapper,
) -> Iterator[CellResult]:
    """One result for each cell and degree, in order. A mesh's exact translates are done once."""
    tasks = (
        (complex, with_short_center(_polygon(source, index)), k, as_printed)
        for source in sources
        for index, first in enumerate(_first_translates(source))
        if index == first
        for k in degrees
    )
    computed = mapper(check_cell, tasks)
    distinct: dict[Findings, Findings] = {}
    for source in sources:
        known: dict[tuple[int, int], Findings] = {}
        numbers = [None] if isinstance(source, Polygon) else source.cell_numbers
        for index, first in enumerate(_first_translates(source)):
            polygon = with_short_center(_polygon(source, first))
            shape = kind(polygon)
            for k in degrees:
                if index == first:
                    findings = next(computed)
                    known[index, k] = distinct.setdefault(findings, findings)
                names = complex.name, source.name, numbers[index], numbers[first]
                yield CellResult(*names, polygon, shape, k, known[first, k])


def _polygon(source: Polygon | Mesh, index: int) -> Polygon:
    return source if isinstance(source, Polygon) else source.polygon(index)


def _first_translates(source: Polygon | Mesh) -> Iterator[int]:
    """For each cell, the first that has its shape."""
    if isinstance(source, Polygon):
        yield 0
        return
    seen: dict[str, int] = {}
    for index, cell in enumerate(source.cells):
        yield seen.setdefault(shape_key([source.points[i] for i in cell]), index)
