"""The reference as a snapshot, on orthonormal bases, so that rounding it loses the least."""

import math
import os
from typing import Any

from ddrcheck.algebra.matrices.linear import total
from ddrcheck.algebra.polynomials.basis import monomial_basis
from ddrcheck.algebra.polynomials.conditioning import bits_at_risk
from ddrcheck.checking.snapshots import contents
from ddrcheck.checking.snapshots.models import FORMAT
from ddrcheck.checking.snapshots.sampled_cell import SampledCell, implementation
from ddrcheck.checking.snapshots.storage import plain
from ddrcheck.checking.snapshots.weighting import Weighting
from ddrcheck.complexes import DEFAULT, ComplexLike, chosen
from ddrcheck.discrete.interface import Complex
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.normalised import Normalised
from ddrcheck.discrete.spaces import Block
from ddrcheck.formats.sources import PolygonLike, as_polygon, load_source, sole_polygon
from ddrcheck.geometry.centers import writable_center
from ddrcheck.geometry.mesh import Mesh
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.runtime.errors import InputError
from ddrcheck.runtime.limits import checked_integer
from ddrcheck.runtime.precision import working_precision
from ddrcheck.runtime.workers import Mapper, in_turn

MAX_DIGITS = 150


def reference_snapshot(
    polygon: PolygonLike | Mesh,
    degree: int,
    *,
    complex: ComplexLike = DEFAULT,
    digits: int | None = None,
    as_printed: bool = False,
) -> dict[str, Any]:
    """Every operator, in doubles, or as decimal strings with `digits` significant digits.

    A Mesh, or the name or file of a mesh of several cells, gives a mesh snapshot.
    """
    if isinstance(polygon, str | os.PathLike):
        polygon = polygon_or_mesh(load_source(polygon))
    found = exported(polygon, chosen(complex), degree, digits, as_printed)
    return found | {"operators": plain(found["operators"])}


def exported(
    polygon: PolygonLike | Mesh,
    complex: Complex,
    degree: int,
    digits: int | None,
    as_printed: bool,
    mapper: Mapper = in_turn,
) -> dict[str, object]:
    """The same for `write_snapshot`, with a mesh's entries left as arrays."""
    if isinstance(polygon, Mesh):
        from ddrcheck.checking.snapshots.meshes.mesh_export import mesh_snapshot

        if digits is not None:
            raise InputError("a mesh snapshot is written in doubles, so it takes no digits")
        return mesh_snapshot(polygon, complex, degree, as_printed, mapper)
    polygon = as_polygon(polygon)
    if polygon.holes:
        raise InputError("a snapshot cannot describe a polygon with holes")
    if digits is not None:
        digits = checked_integer("digits", digits, 17, MAX_DIGITS)
    local = LocalComplex(
        complex, polygon.replace(center=writable_center(polygon)), degree, as_printed
    )
    with working_precision(128 + 4 * (digits or 17) + bits_at_risk(local.cell, local.probe_degree)):
        return _snapshot(local, digits)


def polygon_or_mesh(found: Polygon | Mesh) -> Polygon | Mesh:
    """A file of one cell stands for that polygon."""
    return found if isinstance(found, Mesh) and found.cells[1:] else sole_polygon(found)


def _snapshot(local: LocalComplex, digits: int | None) -> dict[str, object]:
    complex, reference = local.complex, Normalised(local)
    kept_bits = int(math.log2(10) * ((digits or 17) + 20))
    degree = max(local.probe_degree, contents.cell_degree(complex, local.k))
    cell = SampledCell(local, degree, digits, kept_bits=kept_bits)
    version = contents.least_version(complex)
    operators = contents.cell_operators(complex, version)
    return {
        "format": FORMAT,
        "version": version,
        **({"complex": complex.name} if version > 1 else {}),
        "implementation": implementation(local.as_printed),
        "degree": local.k,
        **cell.geometry(),
        "spaces": {name: cell.blocks(reference.frames[name]) for name in local.spaces},
        "operators": {name: _operator(name, reference, cell) for name in operators},
    }


def _operator(name: str, reference: Normalised, cell: SampledCell) -> object:
    complex, local = reference.complex, reference.local
    if space := contents.interpolators(complex).get(name):
        # A whole basis, above the degree that either space reproduces, tries every projection.
        basis = monomial_basis(local.probe_degree, complex.space[space].entries)
        matrix = reference.interpolate(space, reference.orthonormal(basis))
        fields = cell.functions(reference.polynomials(basis), Block("cell"))
        return {"degree": basis.degree, "fields": fields, "matrix": cell.rows(matrix)}
    if name in contents.products(complex):
        scheme = complex.scheme
        material = dict(scheme.parameters) if scheme and name == scheme.product else {}
        terms = Weighting.read(complex, name, material).terms(reference)
        return {**material, "matrix": cell.rows(total(terms.values()))}
    frame, matrix = reference.frames[name], reference.matrix(name) * (1 / reference.scale(name))
    if frame.space.name in local.spaces:
        return {"matrix": cell.rows(matrix)}
    parts = [
        {"basis": cell.functions(frame, block), "matrix": cell.rows(matrix.take(rows))}
        for block, rows in frame.rows.items()
    ]
    return [{"edge": e, **part} for e, part in enumerate(parts)] if parts[1:] else parts[0]
