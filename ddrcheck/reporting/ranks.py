"""The figures of `ddrcheck report`: one entry for each source and degree."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ddrcheck.discrete.homology import Figures
from ddrcheck.discrete.interface import Complex
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.verdict import Failure, Verdicts, attempted
from ddrcheck.geometry.centers import with_short_center
from ddrcheck.geometry.mesh import Mesh
from ddrcheck.geometry.polygon import Polygon, point_data
from ddrcheck.reporting.drawings import Pattern, patterns
from ddrcheck.runtime.workers import Mapper, in_turn
from ddrcheck.verification.claims.cells import Findings, check_all
from ddrcheck.verification.claims.meshes import check_glued
from ddrcheck.verification.gluing.contributions import rows_by_block, structure
from ddrcheck.verification.gluing.glued import glue
from ddrcheck.verification.gluing.sweep import numbers


@dataclass(frozen=True)
class Ranks:
    """`data` is what `--json` prints."""

    complex: Complex
    data: dict[str, Any]
    patterns: Sequence[Pattern]


@dataclass(frozen=True)
class Survey:
    """How to take the ranks. Only a page needs the `drawn` patterns, which are slow on a mesh."""

    complex: Complex
    as_printed: bool = False
    drawn: bool = False

    def of(
        self,
        cases: Sequence[tuple[Polygon | Mesh, int]],
        mapper: Mapper = in_turn,
        advance: Callable[[float], None] = lambda cells: None,
    ) -> Iterator[Ranks]:
        """For each source and degree. Polygons are shared out whole, and a mesh by its cells."""
        polygons = mapper(self._polygon, [case for case in cases if isinstance(case[0], Polygon)])
        for source, k in cases:
            if isinstance(source, Polygon):
                yield next(polygons)
                advance(1)
            else:
                yield self._mesh(source, k, mapper, advance)

    def _polygon(self, polygon: Polygon, k: int) -> Ranks:
        local = LocalComplex(self.complex, with_short_center(polygon), k, self.as_printed)
        verdicts, figures = check_all(local), attempted(lambda: local.homology.figures)
        components: list[Counter[str]] = []
        drawn, sides = [], len(polygon.points)
        if not isinstance(figures, Failure):
            blocks = structure(local, rows_by_block(local))
            for sizes in blocks.sizes:
                components.append(Counter())
                for block, size in sizes:
                    components[-1][block.component] += size
            named = {"cell": range(1), "edge": range(sides), "vertex": range(sides)}
            drawn = patterns(self.complex, [(blocks, named)]) if self.drawn else []
        holes = len(polygon.holes)
        assert local.polygon.center is not None
        data = self._data(
            polygon.name, k, (1, sides, sides), (1 + holes, holes), verdicts, figures, components
        )
        # A cell with holes is not expected to be exact, and is judged by its cohomology instead.
        data["ok"] &= all(v or (holes and v.name in ("kernel", "exactness")) for v in verdicts)
        data |= {"center": point_data(local.polygon.center), "betti_numbers": (1, holes)}
        return Ranks(self.complex, data, drawn)

    def _mesh(self, mesh: Mesh, k: int, mapper: Mapper, advance: Callable[[float], None]) -> Ranks:
        glued = glue(self.complex, mesh, k, self.as_printed, mapper, advance)
        verdicts, drawn = check_glued(self.complex, mesh, k, glued), []
        counts = len(mesh.cells), len(mesh.edges), len(mesh.points)
        known = (glued, ()) if isinstance(glued, Failure) else (glued.figures, glued.components)
        data = self._data(mesh.name, k, counts, mesh.betti_numbers, verdicts, *known)
        data["ok"] &= bool(verdicts)
        if not isinstance(glued, Failure):
            data |= {"cohomology": None} if glued.conflict else {}
            cells = ((blocks, numbers(mesh, n)) for n, blocks in enumerate(glued.structures))
            drawn = patterns(self.complex, cells) if self.drawn else []
        return Ranks(self.complex, data, drawn)

    def _data(
        self,
        name: str,
        k: int,
        counts: tuple[int, int, int],
        topology: tuple[int, int],
        verdicts: Verdicts,
        figures: Figures | Failure,
        components: Sequence[Mapping[str, int]],
    ) -> dict[str, Any]:
        complex, found = self.complex, Findings.of(self.complex, verdicts, figures)
        kernels, characteristic = dict(found.ranks), None
        if not isinstance(figures, Failure):
            signed = ((-1) ** n * size for n, size in enumerate(figures.dimensions.values()))
            kernels, characteristic = dict(figures.kernels), sum(signed)
        counted = dict(zip(complex.space_names, components, strict=False))
        labels = (item for item in complex.component_labels.items() if item[0][0] in complex.space)
        return {
            "complex": complex.name,
            "source": name,
            **dict(zip(("cells", "edges", "vertices"), counts, strict=True)),
            "degree": k,
            "center": "inside each cell",
            "ok": complex.has_expected(found.cohomology, *topology),
            "dimensions": dict(found.dimensions),
            "expected_dimensions": complex.dimensions(k, *counts),
            "components": {
                label: counted.get(space, {}).get(name) for (space, name), label in labels
            },
            "ranks": dict(found.ranks),
            "kernels": kernels,
            "cohomology": found.cohomology,
            "expected_cohomology": complex.cohomology(*topology),
            "betti_numbers": topology,
            "euler_characteristic": characteristic,
            "claims": [verdict.as_dict() for verdict in verdicts],
        }
