"""The linear identities between a complex's operators. Each gives its failure, or None.

`prove` runs these same functions on a cell of symbols.
"""

from collections.abc import Collection, Iterable

from ddrcheck.algebra.matrices.linear import join, split
from ddrcheck.algebra.polynomials import interval
from ddrcheck.algebra.polynomials.basis import Basis, edge_basis, flatten, monomial_basis
from ddrcheck.algebra.polynomials.polynomial import Polynomial
from ddrcheck.discrete.families import Sides, block_pairs
from ddrcheck.discrete.labels import LETTERS
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.spaces import Block
from ddrcheck.discrete.verdict import Failure


def interpolation(local: LocalComplex, name: str) -> Failure | None:
    """An interpolate has the field's moments on the cell and the edges, and its vertex values.

    The interpolator projects on edges and evaluates on the cell. This does neither.
    """
    family, cell = local.polynomials(name, local.probe_degree), local.cell
    space, fields, blocks = family.space, family.fields, family.blocks
    pairs = [
        Sides(Block(c), blocks[Block(c)], cell.integral(fields, basis.fields).value(), basis)
        for c, basis in space.bases.items()
    ]
    ends = {v: (edge, end) for edge in cell.edges for end, v in enumerate(edge.vertices)}
    for block in space.sizes:
        if not (shape := space.shapes.get(block.component)):
            continue
        found = blocks[block]
        if block.entity == "edge":
            (tests,) = edge_basis(shape.degree, 1).fields
            stored = (Polynomial(part, shape.degree, 1) for part in split(found, shape.entries))
            found = join([interval.integral(part, tests).value() for part in stored])
            parts = shape.quantity(cell.edges[block.number], fields)
            values = [interval.integral(part, tests).value() for part in parts]
        else:
            edge, end = ends[block.number]
            values = [interval.value(p, end) for p in edge.restrict(shape.quantity(fields))]
        pairs.append(Sides(block, found, join(values), entries=shape.entries))
    return family.difference(f"an unknown of {_interpolate(local, name)} is wrong", pairs)


def consistency(local: LocalComplex, name: str, degree: int | None = None) -> Failure | None:
    """An operator is exact on the interpolates of what its space reproduces, or of P^degree."""
    operator, cell, target = local.complex.operator[name], local.cell, local.target(name)
    degree = local.reproduced_degree(operator.source) if degree is None else degree
    family = local.polynomials(operator.source, degree)
    reason = f"{operator.symbol} {_interpolate(local, operator.source)} is not exact"
    assert operator.exact
    if not target.bases:
        images, pairs = family.reconstruction.on_edges(name), []
        for block, edge, parts in zip(target.sizes, cell.edges, images, strict=True):
            exact = operator.exact(edge, family.fields)
            top = max(part.degree for part in (*parts, *exact))
            found = family.evaluate(flatten(parts, top))
            pairs.append(Sides(block, found, flatten(exact, top), entries=len(parts)))
        return family.difference(reason, pairs)
    image, exact = family.reconstruction.on_cell(name), operator.exact(family.fields)

    def by_moments() -> Failure | None:
        moments = cell.integral(exact, image.basis.fields).value()
        pair = Sides(Block("cell"), family.evaluate(image.values), moments, image.basis)
        return family.difference(reason, [pair])

    # Users get the coefficients. Where those are wrong, the moments make the shorter witness.
    top = max(image.basis.degree, *(part.degree for part in exact))
    found = join([family.evaluate(part.raised(top)) for part in image.field])
    pair = Sides(Block("cell"), found, flatten(exact, top), entries=len(exact), variables=2)
    failure = family.difference(f"{reason} in a coefficient", [pair])
    return failure and (by_moments() or failure)


def meets_equations(local: LocalComplex, name: str) -> Failure | None:
    """On a whole space, an operator meets even those equations that were not needed to find it."""
    operator = local.complex.operator[name]
    every = local.every(operator.source)
    reason = f"the equations of {operator.symbol} contradict each other"
    return every.difference(reason, every.reconstruction.surplus(name))


def projects_back(local: LocalComplex, name: str) -> Failure | None:
    """On a whole space, a potential has the moments of each cell unknown."""
    operator = local.complex.operator[name]
    every = local.every(operator.source)
    potential = every.reconstruction.on_cell(name)
    pairs = [
        Sides(Block(c), potential.integral(basis.fields).value(), every.blocks[Block(c)], basis)
        for c, basis in every.space.bases.items()
    ]
    return every.difference(f"{operator.symbol} does not project back on the cell unknowns", pairs)


def commutation(
    local: LocalComplex, name: str, degree: int, components: Collection[str]
) -> Failure | None:
    """On P^degree, an operator of the sequence commutes with the interpolators in these parts."""
    operator, space = local.complex.operator[name], local.following(name)
    source = local.complex.space[operator.source]
    family = local.polynomials(source.name, degree)
    rows = local.rows(name, family.reconstruction).items()
    found = {block: family.evaluate(row) for block, row in rows if block.component in components}
    assert operator.exact
    if space.name in local.spaces:
        exact = operator.exact(monomial_basis(degree, source.entries).fields)
        expected = local.interpolates(space.name, exact).blocks
        right = f"I_{local.complex.space[space.name].symbol}"
    else:
        expected, right = space.interpolate(operator.exact(family.fields)), "π"
    right += f" {name.replace('_', ' ')} {LETTERS[source.entries]}"
    reason = f"{operator.symbol} {_interpolate(local, source.name)} ≠ {right}"
    return family.difference(reason, block_pairs(space, found, expected))


def composition(local: LocalComplex, step: int) -> Failure | None:
    """The next operator annihilates the image of this one."""
    first, second = (local.complex.operator[n] for n in local.complex.sequence[step : step + 2])
    family = local.images(step)
    rows = local.rows(second.name, family.reconstruction)
    products = {block: family.evaluate(row) for block, row in rows.items()}
    letter = LETTERS[local.complex.space[first.source].entries]
    zeros = {block: product * 0 for block, product in products.items()}
    pairs = block_pairs(local.following(second.name), products, zeros)
    return family.difference(f"{second.symbol} {first.symbol} {letter} ≠ 0", pairs)


def potential_of_derivative(local: LocalComplex) -> Failure | None:
    """The potential of the first operator is the full operator, on all of the first space."""
    complex = local.complex
    assert complex.potential_lemma
    potential, full = (complex.operator[name] for name in complex.potential_lemma[1:])
    family, letter = local.images(0), LETTERS[complex.spaces[0].entries]
    found = family.reconstruction.on_cell(potential.name)
    given = local.every(full.source).reconstruction.on_cell(full.name)
    # Equal moments against a space that holds both sides make them equal.
    tests = _holding(found.basis, given.basis)
    moments = family.evaluate(found.projection(tests).values)
    pair = Sides(Block("cell"), moments, given.projection(tests).values, tests)
    first = complex.operator[complex.sequence[0]].symbol
    reason = f"{potential.symbol} {first} {letter} ≠ {full.symbol} {letter}"
    # Where the sequence is no complex the potential is costly, and the witness is likely there.
    column = local.stray(0)
    return (column and family.difference_on(column, reason, pair)) or family.difference(
        reason, [pair]
    )


def first_failure(failures: Iterable[Failure | None]) -> Failure | None:
    return next(filter(None, failures), None)


def _holding(first: Basis, second: Basis) -> Basis:
    degree = max(first.degree, second.degree)
    return first if first.is_basis_of(degree) else monomial_basis(degree, len(first.fields))


def _interpolate(local: LocalComplex, space: str) -> str:
    declared = local.complex.space[space]
    return f"I_{declared.symbol} {LETTERS[declared.entries]}"
