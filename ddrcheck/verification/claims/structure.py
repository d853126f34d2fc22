"""The sizes of the spaces, the polynomial bases, and the cell on which they are built."""

from collections.abc import Iterable, Mapping

from ddrcheck.algebra.matrices.linear import Linear
from ddrcheck.algebra.matrices.matrix import Matrix, rational
from ddrcheck.algebra.polynomials.basis import Basis, flatten
from ddrcheck.algebra.polynomials.polynomial import Parts, exponents
from ddrcheck.discrete.labels import field_text, place_text
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.spaces import Block
from ddrcheck.discrete.verdict import Failure


def sizes(local: LocalComplex, bases: Iterable[tuple[str, Basis, int]]) -> str | Failure:
    """Each named basis has its size and is independent; spaces and images have theirs."""
    for name, basis, size in bases:
        if basis.size != size or basis.rank != size:
            return _wrong_size(name, f"{basis.size} fields of rank {basis.rank}", size)
    complex, sides = local.complex, len(local.polygon.points)
    expected = complex.dimensions(local.k, 1, sides, sides)
    for space in local.spaces.values():
        if space.dimension != expected[space.name]:
            return _wrong_size(space.name, space.dimension, expected[space.name])
    for declared in complex.spaces:
        family = local.polynomials(declared.name, local.probe_degree)
        if failure := wrong_heights(f"I_{declared.symbol}", family.blocks, family.space.sizes):
            return failure
    first = complex.operator[complex.sequence[0]]
    if failure := wrong_heights(first.symbol, local.homology.first, local.target(first.name).sizes):
        return failure
    if (size := local.homology.dimensions["P"]) != expected["P"]:
        return _wrong_size("P", size, expected["P"])
    return ", ".join(f"dim {name} = {size}" for name, size in expected.items())


def wrong_heights(
    operator: str, image: Mapping[Block, Linear], expected: Mapping[Block, int]
) -> Failure | None:
    """Whether an operator's values do not fill the blocks of its target."""
    for block in {**expected, **image}:
        found, size = image[block].rows if block in image else 0, expected.get(block, 0)
        if found != size:
            return _wrong_size(f"{block} of {operator}", found, size)
    return None


def misplaced(local: LocalComplex) -> Failure | None:
    """Whether the cell is not the polygon given, in x − x_T, with the edge directions given."""
    return next(filter(None, map(_misplaced, local.members)), None)


def _misplaced(local: LocalComplex) -> Failure | None:
    cell, polygon = local.cell, local.polygon
    x, y = center = polygon.center or polygon.centroid
    points = [(rational(a - x), rational(b - y)) for a, b in polygon.points]
    if cell.center != center or cell.points != points:
        found, expected = (f"x_T = ({a}, {b})" for a, b in (cell.center, center))
        return Failure("the variables are not x − x_T", found=found, expected=expected)
    if polygon.center is None and any(cell.gram(1, 0).column(0)[1:]):
        return Failure("x_T is not the centroid")
    for number, (edge, (i, j)) in enumerate(zip(cell.edges, polygon.edges, strict=True)):
        end = edge.start[0] + edge.d[0], edge.start[1] + edge.d[1]
        if (edge.index, edge.vertices, edge.start, end) != (number, (i, j), points[i], points[j]):
            return Failure("an edge is not the one given", place=f"edge {number}")
    return None


def not_local(local: LocalComplex) -> Failure | None:
    """Whether the first operator, on an edge or a vertex, uses unknowns from elsewhere."""
    family = local.derivatives
    for block, row in family.blocks.items():
        if block.entity != "cell" and not family.depends_only_on(row, family.source.closure(block)):
            reason = "a component depends on unknowns from elsewhere"
            return Failure(reason, block.component, place_text(local.cell, block))
    return None


def not_a_basis(name: str, basis: Basis, degree: int) -> Failure | None:
    if basis.is_basis_of(degree):
        return None
    return Failure(
        f"the fields of {name} are not a basis of P^{degree}",
        found=f"{basis.size} fields of degree {basis.degree} and rank {basis.rank}",
        expected=f"{len(basis.fields) * len(exponents(degree))} independent fields",
    )


def not_zero(
    local: LocalComplex, reason: str, basis: Basis, image: Parts[Matrix]
) -> Failure | None:
    """The first field of a basis whose image is not zero."""
    if all(part.coefficients.is_zero() for part in image):
        return None
    flat = flatten(image, max(part.degree for part in image))
    column = next(j for j in range(flat.columns) if any(flat.column(j)))
    return Failure(reason, witness=field_text(local.cell, basis.fields, column))


def _wrong_size(name: str, found: object, expected: int) -> Failure:
    return Failure(f"{name} has the wrong dimension", found=str(found), expected=str(expected))
