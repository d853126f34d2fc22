"""The linear identities between a complex's operators. Each gives its failure, or None.

`prove` runs these same functions on a cell of symbols.
"""

from collections.abc import Iterable, Sequence
from typing import Any

from ddrcheck.algebra.matrices.linear import join
from ddrcheck.algebra.polynomials import interval
from ddrcheck.algebra.polynomials.basis import Basis, flatten, monomial_basis, scalars
from ddrcheck.algebra.polynomials.moments import Moments
from ddrcheck.discrete.families import Family, Sides, block_pairs
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.spaces import Block
from ddrcheck.discrete.verdict import Failure


def interpolation(local: LocalComplex, name: str) -> Failure | None:
    """Each unknown of an interpolate is the projection or the value that its space declares."""
    family, cell = local.polynomials(name, local.probe_degree), local.cell
    space, fields, blocks = family.space, family.fields, family.blocks
    pairs = [
        Sides(Block(c), blocks[Block(c)], cell.integral(fields, basis.fields).value(), basis)
        for c, basis in space.bases.items()
    ]
    # Vertex values are taken along an edge, which the interpolator does not do.
    ends = {v: (edge, end) for edge in cell.edges for end, v in enumerate(edge.vertices)}
    for block in space.sizes:
        if shape := space.shapes.get(block.component):
            if block.entity == "edge":
                parts = shape.quantity(cell.edges[block.number], fields)
                values = [interval.projection(p, shape.degree).coefficients for p in parts]
            else:
                edge, end = ends[block.number]
                values = [interval.value(p, end) for p in edge.restrict(shape.quantity(fields))]
            pairs.append(Sides(block, blocks[block], join(values), entries=shape.entries))
    return family.difference(f"an unknown of {_interpolate(local, name)} is wrong", pairs)


def consistency(local: LocalComplex, name: str, degree: int | None = None) -> Failure | None:
    """An operator is exact on the interpolates of what its space reproduces, or of P^degree."""
    operator, cell, target = local.complex.operator[name], local.cell, local.target(name)
    degree = local.reproduced_degree(operator.source) if degree is None else degree
    family = local.polynomials(operator.source, degree)
    reason = f"{operator.symbol} {_interpolate(local, operator.source)} is not exact"
    if not target.bases:
        images = local.image(name, family.reconstruction)
        traces = (operator.exact(edge, family.fields) for edge in cell.edges)
        top, entries = target.shapes["edge"].degree, target.shapes["edge"].entries
        pairs = [
            Sides(block, family.evaluate(images[block]), flatten(trace, top), entries=entries)
            for block, trace in zip(target.sizes, traces, strict=True)
        ]
        return family.difference(reason, pairs)
    image, exact = operator.image(family.reconstruction), operator.exact(family.fields)
    top = target.bases["cell"].degree

    def by_moments() -> Failure | None:
        moments = cell.integral(exact, image.basis.fields).value()
        pair = Sides(Block("cell"), family.evaluate(image.values), moments, image.basis)
        return family.difference(reason, [pair])

    if failure := undetermined(local, image.basis, top):
        return failure
    if max(part.degree for part in exact) > top:
        return by_moments() or Failure(f"{reason}: the field is not in P^{top}")
    # Users get the coefficients. Where those are wrong, the moments make the shorter witness.
    pairs = [
        Sides(Block("cell"), family.evaluate(found.raised(top)), part.raised(top), scalars(top))
        for found, part in zip(image.field, exact, strict=True)
    ]
    failure = family.difference(f"{reason} in a coefficient", pairs)
    return failure and (by_moments() or failure)


def projects_back(local: LocalComplex, name: str) -> Failure | None:
    """On a whole space, a potential has the moments of each cell unknown."""
    operator = local.complex.operator[name]
    every = local.every(operator.source)
    potential = operator.image(every.reconstruction)
    pairs = [
        Sides(Block(c), potential.integral(basis.fields).value(), every.blocks[Block(c)], basis)
        for c, basis in every.space.bases.items()
    ]
    return every.difference(f"{operator.symbol} does not project back on the cell unknowns", pairs)


def commutation(local: LocalComplex, degree: int, blocks: Iterable[Block]) -> Failure | None:
    """On P^degree, the first operator commutes with the interpolators in these blocks."""
    operator = local.complex.operator[local.complex.sequence[0]]
    first, second = local.complex.spaces
    family = local.polynomials(first.name, degree)
    image = operator.image(family.reconstruction)
    found = {block: family.evaluate(image[block]) for block in blocks}
    exact = operator.exact(monomial_basis(degree, first.entries).fields)
    expected = local.interpolates(second.name, exact).blocks
    sides = _interpolate(local, first.name), f"I_{second.symbol} {operator.symbol} {first.letter}"
    reason = f"{operator.symbol} {sides[0]} ≠ {sides[1]}"
    return family.difference(reason, block_pairs(local.spaces[second.name], found, expected))


def last_commutation(local: LocalComplex) -> Failure | None:
    """The second operator of an interpolate is the projection of the derivative."""
    name = local.complex.sequence[1]
    operator = local.complex.operator[name]
    family = local.polynomials(operator.source, local.probe_degree)
    image = operator.image(family.reconstruction)
    moments = local.cell.integral(operator.exact(family.fields), image.basis.fields).value()
    pair = Sides(Block("cell_scalar"), family.evaluate(image.values), moments, image.basis)
    left, right = _interpolate(local, operator.source), name.replace("_", " ")
    return undetermined(local, image.basis, local.target(name).bases["cell"].degree) or (
        family.difference(f"{operator.symbol} {left} ≠ π {right} {family.letter}", [pair])
    )


def composition(local: LocalComplex) -> Failure | None:
    """The second operator annihilates the image of the first."""
    first, second = (local.complex.operator[name] for name in local.complex.sequence)
    family = local.derivatives
    image = second.image(family.reconstruction)
    product = family.evaluate(image.values)
    reason = f"{second.symbol} {first.symbol} {local.complex.spaces[0].letter} ≠ 0"
    return family.difference(
        reason, [Sides(Block("cell_scalar"), product, product * 0, image.basis)]
    )


def potential_of_derivative(local: LocalComplex) -> Failure | None:
    """The potential of the first operator is the full operator, on all of the first space."""
    _, *names = local.complex.potential_lemma
    potential, full = (local.complex.operator[name] for name in names)
    family, letter = local.derivatives, local.complex.spaces[0].letter
    found: Moments[Any] = potential.image(family.reconstruction)
    given: Moments[Any] = full.image(local.every(full.source).reconstruction)
    expected = given.projection(found.basis).values
    pair = Sides(Block("cell"), family.evaluate(found.values), expected, found.basis)
    first = local.complex.operator[local.complex.sequence[0]].symbol
    reason = f"{potential.symbol} {first} {letter} ≠ {full.symbol} {letter}"
    degree = local.target(full.name).bases["cell"].degree
    return (
        undetermined(local, found.basis, degree)
        or undetermined(local, given.basis, degree)
        # Where the sequence is no complex the potential is costly, and the witness is likely there.
        or (family.difference_on(column, reason, pair) if (column := local.stray()) else None)
        or family.difference(reason, [pair])
    )


def edge_conditions(
    every: Family, reason: str, conditions: Iterable[tuple[Block, Sequence[Any], Sequence[Any]]]
) -> Failure | None:
    """Each condition is a place, and the entries that should be equal there."""
    pairs = (Sides(place, *sides) for place, a, b in conditions for sides in zip(a, b, strict=True))
    return every.difference(reason, pairs)


def weak_equation(
    every: Family, reason: str, tests: Basis, left: Any, right: Any
) -> Failure | None:
    """Two sums of integrals, with one row for each test."""
    return every.difference(reason, [Sides(Block("cell"), left.value(), right.value(), tests)])


def undetermined(local: LocalComplex, tests: Basis, degree: int) -> Failure | None:
    """Whether moments against these tests fail to determine a polynomial of this degree."""
    if not tests.is_basis_of(degree):
        return Failure(f"the {tests.size} test functions are not a basis of P^{degree}")
    if not local.cell.has_regular_gram(degree):
        return Failure(f"the Gram matrix of P^{degree} is singular")
    return None


def _interpolate(local: LocalComplex, space: str) -> str:
    declared = local.complex.space[space]
    return f"I_{declared.symbol} {declared.letter}"
