"""The reference as a snapshot, on orthonormal bases, so that rounding it loses the least."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from flint import arb, ctx, fmpq

from ddrcheck.algebra.approximate import Approximate
from ddrcheck.algebra.basis import monomial_basis
from ddrcheck.algebra.conditioning import bits_at_risk
from ddrcheck.algebra.linear import total
from ddrcheck.algebra.matrix import rational
from ddrcheck.complexes import DEFAULT, named
from ddrcheck.discrete.frames import Frame
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.normalised import Normalised
from ddrcheck.discrete.spaces import Block
from ddrcheck.errors import InputError
from ddrcheck.formats.sources import PolygonLike, as_polygon
from ddrcheck.geometry.centers import writable_center
from ddrcheck.geometry.numbers import exact_text
from ddrcheck.limits import checked_integer
from ddrcheck.snapshots import contents, sample_points
from ddrcheck.snapshots.models import FORMAT
from ddrcheck.snapshots.sampling import Sampler

MAX_DIGITS = 150


def reference_snapshot(
    polygon: PolygonLike,
    degree: int,
    *,
    complex: str = DEFAULT,
    digits: int | None = None,
    as_printed: bool = False,
) -> dict[str, Any]:
    """Every operator, in doubles, or as decimal strings with `digits` significant digits."""
    polygon = as_polygon(polygon)
    if polygon.holes:
        raise InputError("a snapshot cannot describe a polygon with holes")
    if digits is not None:
        digits = checked_integer("digits", digits, 17, MAX_DIGITS)
    local = LocalComplex(
        named(complex), polygon.replace(center=writable_center(polygon)), degree, as_printed
    )
    with ctx.workprec(128 + 4 * (digits or 17) + bits_at_risk(local.cell, local.probe_degree)):
        return _Exporter(local, digits).snapshot()


def lossless(number: Fraction) -> float | str:
    """A JSON number if that is exact, otherwise text."""
    return float(number) if abs(number) < 1e300 and float(number) == number else exact_text(number)


class _Exporter:
    def __init__(self, local: LocalComplex, digits: int | None) -> None:
        self.local, self.digits, self.reference = local, digits, Normalised(local)
        self.cell_points = sample_points.cell_points(local.polygon, local.probe_degree)
        self.edge_points = sample_points.edge_points(contents.edge_degree(local.complex, local.k))
        x0, y0 = local.cell.center
        relative: dict[str, list[tuple[fmpq, ...]]] = {
            "cell": [(rational(x - x0), rational(y - y0)) for x, y in self.cell_points],
            "edge": [(rational(Fraction(s)),) for s in self.edge_points],
        }
        self.sampler = Sampler(local.cell, relative, ctx.prec)

    def snapshot(self) -> dict[str, Any]:
        polygon, frames = self.local.polygon, self.reference.frames
        complex = self.local.complex
        version = contents.least_version(complex)
        operators = contents.cell_operators(complex, version)
        return {
            "format": FORMAT,
            "version": version,
            **({"complex": complex.name} if version > 1 else {}),
            "implementation": "ddrcheck reference" + ", printed signs" * self.local.as_printed,
            "degree": self.local.k,
            "vertices": [list(map(lossless, vertex)) for vertex in polygon.vertices],
            "edges": [list(edge) for edge in polygon.edges],
            "center": list(map(lossless, self.local.cell.center)),
            "cell_points": [list(map(lossless, point)) for point in self.cell_points],
            "edge_points": self.edge_points,
            "spaces": {
                name: [self._block(frames[name], block) for block in frames[name].rows]
                for name in self.local.spaces
            },
            "operators": {name: self._operator(name) for name in operators},
        }

    def _block(self, frame: Frame, block: Block) -> dict[str, Any]:
        place = {} if block.entity == "cell" else {block.entity: block.number}
        return {"component": block.component, **place, "basis": self._functions(frame, block)}

    def _operator(self, name: str) -> Any:
        reference = self.reference
        if space := contents.interpolators(reference.complex).get(name):
            # A whole basis, above the degree that either space reproduces, tries every projection.
            basis = monomial_basis(self.local.probe_degree, reference.complex.space[space].entries)
            matrix = reference.interpolate(space, reference.orthonormal(basis))
            fields = self._functions(reference.polynomials(basis), Block("cell"))
            return {"degree": basis.degree, "fields": fields, "matrix": self._rows(matrix)}
        if name in reference.complex.product:
            return {"matrix": self._rows(total(reference.product_terms(name).values()))}
        frame, matrix = reference.frames[name], reference.matrix(name) * (1 / reference.scale(name))
        if frame.space.name in self.local.spaces:
            return {"matrix": self._rows(matrix)}
        parts = [
            {"basis": self._functions(frame, block), "matrix": self._rows(matrix.take(rows))}
            for block, rows in frame.rows.items()
        ]
        return [{"edge": e, **part} for e, part in enumerate(parts)] if parts[1:] else parts[0]

    def _functions(self, frame: Frame, block: Block) -> Sequence[Any]:
        functions = self._rows(self.sampler.orthonormal_values(frame, block).transpose())
        count = len(self.cell_points if block.entity == "cell" else self.edge_points)
        if block.entity == "vertex":
            return [value if value[1:] else value[0] for value in functions]
        if (entries := len(functions[0]) // count) == 1:
            return functions
        return [[f[i : i + entries] for i in range(0, len(f), entries)] for f in functions]

    def _rows(self, matrix: Approximate) -> list[list[Any]]:
        rows = matrix.entries.tolist()
        # What cancels to nothing is left as noise at the working precision; write it as zero.
        noise = max(abs(entry) for row in rows for entry in row) * arb(10) ** -(
            (self.digits or 17) + 20
        )
        return [[self._number(entry) if abs(entry) > noise else 0 for entry in row] for row in rows]

    def _number(self, entry: Any) -> float | str:
        if self.digits:
            return str(entry.str(self.digits, radius=False))
        if not 1e-300 < abs(double := float(entry)) < 1e300:
            raise InputError("at this size the operators do not fit in doubles; give --digits")
        return double
