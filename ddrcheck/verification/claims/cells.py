"""Every claim on every cell of some polygons and meshes."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice, tee
from typing import TYPE_CHECKING

from ddrcheck.discrete.homology import Figures
from ddrcheck.discrete.interface import Complex
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.verdict import Failure, Verdict, Verdicts, attempted
from ddrcheck.geometry.centers import with_short_center
from ddrcheck.geometry.polygon import Polygon, point_data
from ddrcheck.geometry.shapes import kind, shape_key
from ddrcheck.runtime.mistakes import DefinitionError
from ddrcheck.runtime.steps import announce
from ddrcheck.runtime.workers import Mapper
from ddrcheck.verification.batch_complex import BatchComplex
from ddrcheck.verification.batching import BATCHED_DEGREES, in_batches
from ddrcheck.verification.claims.listing import claims_of

if TYPE_CHECKING:
    from ddrcheck.geometry.mesh import Mesh

_Case = tuple[Polygon, int]


@dataclass(frozen=True)
class Findings:
    """What was proved on one cell at one degree. It is hashable, so equal ones are kept once."""

    dimensions: tuple[tuple[str, int | None], ...]
    ranks: tuple[tuple[str, int | None], ...]
    cohomology: tuple[int, ...] | None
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

    def as_dict(self) -> dict[str, object]:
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
    return Verdicts(_judged(local, name) for name in claims_of(local.complex))


def _judged(local: LocalComplex, name: str) -> Verdict:
    claims = claims_of(local.complex)
    verdict = claims[name](local)
    announce(len(local.members) / len(claims))
    return verdict


def check_cell(complex: Complex, polygon: Polygon, degree: int, as_printed: bool) -> Findings:
    """All the claims, the ranks and the cohomology."""
    return _findings(LocalComplex(complex, polygon, degree, as_printed))


def check_many(complex: Complex, as_printed: bool, cases: Sequence[_Case]) -> list[Findings]:
    """Polygons with the same edges, at one degree: as a batch, and one by one if that fails."""
    if cases[1:]:
        batch = BatchComplex([LocalComplex(complex, *case, as_printed) for case in cases])
        # A definition may be well posed on some of the cells only.
        with suppress(DefinitionError):
            if all(claim(batch) for claim in claims_of(complex).values()):
                findings = _findings(batch)
                if None not in dict(findings.ranks).values():
                    return [findings] * len(cases)
    return [check_cell(complex, *case, as_printed) for case in cases]


def _findings(local: LocalComplex) -> Findings:
    return Findings.of(local.complex, check_all(local), attempted(lambda: local.homology.figures))


def _in_halves(
    mapper: Mapper, complex: Complex, as_printed: bool, cases: Iterable[_Case]
) -> Iterator[Findings]:
    """Two tasks for each case. They repeat a little work, which pays where cores would be idle."""
    tasks = ((complex, *case, as_printed, half) for case in cases for half in (False, True))
    halves = mapper(_half, tasks)
    for (first, figures), (second, _) in zip(halves, halves, strict=True):
        assert figures is not None
        verdicts = first | second
        yield Findings.of(complex, Verdicts(verdicts[name] for name in claims_of(complex)), figures)


def _half(
    complex: Complex, polygon: Polygon, degree: int, as_printed: bool, is_second: bool
) -> tuple[dict[str, Verdict], Figures | Failure | None]:
    local = LocalComplex(complex, polygon, degree, as_printed)
    # The claims on the last space alone are about half the work, and share little with the rest.
    last = complex.spaces[-1].name
    names = [name for name, c in claims_of(complex).items() if (c.space == last) == is_second]
    verdicts = {name: _judged(local, name) for name in names}
    return verdicts, None if is_second else attempted(lambda: local.homology.figures)


def cell_count(source: Polygon | Mesh) -> int:
    return 1 if isinstance(source, Polygon) else len(source.cell_numbers)


def check_cells(
    complex: Complex,
    sources: Sequence[Polygon | Mesh],
    degrees: Sequence[int],
    as_printed: bool,
    mapper: Mapper,
    halved: bool = False,
) -> Iterator[CellResult]:
    """One result for each cell and degree, in order. A mesh's exact translates are done once."""
    firsts = [list(_first_translates(source)) for source in sources]
    polygons, again = tee(
        with_short_center(_polygon(source, index))
        for source, first in zip(sources, firsts, strict=True)
        for index in sorted(set(first))
    )

    def label(case: _Case) -> Hashable | None:
        polygon, k = case
        is_batched = k < complex.least_degree + BATCHED_DEGREES
        return (k, polygon.edges, polygon.boundary) if is_batched else None

    cases = ((polygon, k) for polygon in polygons for k in degrees)
    if halved:
        computed = _in_halves(mapper, complex, as_printed, cases)
    else:
        computed = in_batches(mapper, partial(check_many, complex, as_printed), cases, label)
    fresh = ((polygon, list(islice(computed, len(degrees)))) for polygon in again)
    distinct: dict[Findings, Findings] = {}
    for source, first in zip(sources, firsts, strict=True):
        numbers = [None] if isinstance(source, Polygon) else source.cell_numbers
        known, last = {}, {original: index for index, original in enumerate(first)}
        for index, original in enumerate(first):
            if index == original:
                polygon, findings = next(fresh)
                known[index] = polygon, kind(polygon), [distinct.setdefault(f, f) for f in findings]
            polygon, shape, findings = (
                known[original] if last[original] > index else known.pop(original)
            )
            names = complex.name, source.name, numbers[index], numbers[original]
            for k, found in zip(degrees, findings, strict=True):
                yield CellResult(*names, polygon, shape, k, found)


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
