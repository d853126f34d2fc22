"""From spaces and their operators to a complex, with every mistake that shows without a polygon."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ddrcheck.algebra.polynomials.basis import Basis, monomial_basis
from ddrcheck.define.degrees import evaluated
from ddrcheck.define.elements import Evaluation
from ddrcheck.define.fields import SHAPES, Equations, described
from ddrcheck.define.operators import (
    CellOperator,
    EdgeOperator,
    Linear,
    SpaceOperator,
    Stabilisation,
)
from ddrcheck.define.places import Cell
from ddrcheck.define.polynomials import Polynomials, as_polynomials
from ddrcheck.define.quantities import Quantity
from ddrcheck.define.statements import statement
from ddrcheck.define.unknowns import Component, Space, members
from ddrcheck.discrete.interface import (
    DECLARED,
    LAST_SPACE,
    Complex,
    DeclaredOperator,
    Product,
    Scheme,
    Unknowns,
)
from ddrcheck.discrete.spaces import Shape
from ddrcheck.runtime.limits import MAX_DEGREE, checked_integer
from ddrcheck.runtime.mistakes import Mistake, authors_line, blamed

_KINDS = {1: "scalar", 2: "vector", 3: "tensor", 4: "matrix"}
# These names mean something else in snapshots, in verdicts or on a `DiscreteComplex`.
_RESERVED = (
    *("bases", "gluing", "solution", "all", "complex", "kernel", "surjectivity", "exactness"),
    *("dimensions", "ranks", "cohomology", "check", "check_all", "polygon", "degree"),
    "component_norm",
)


def declare(
    name: str,
    sequence: Sequence[type[Space] | str],
    *,
    kernel: Polynomials | None = None,
    kernel_name: str = "K",
    least_degree: int = 0,
    greatest_degree: int = MAX_DEGREE,
    dimensions: Callable[[int, int, int, int], Mapping[str, int]] | None = None,
    potential_lemma: tuple[str, str, str] | None = None,
    claims: Sequence[Callable[[Cell], Equations]] = (),
    scheme: Scheme | None = None,
    title: str = "",
) -> Complex:
    """A complex, from its `sequence`: a space, the name of its operator, the next space, and so on.

    If the last operator is a cell operator, its polynomials are the last space, P. `kernel` is what
    the first operator should annihilate. `dimensions(k, cells, edges, vertices)` gives closed
    formulas. `potential_lemma` names a claim, a potential on the second space and an operator on
    the first, which should be that potential of the first operator. `claims` are further claims.
    """
    arguments, line = dict(locals()), authors_line()
    with blamed(line):
        if not isinstance(name, str) or not re.fullmatch(r"[a-z][a-z0-9_]{0,39}", name):
            raise Mistake(f"a name has small letters, digits and _, unlike {described(name)}")
        least = checked_integer("least_degree", least_degree, 0, MAX_DEGREE)
        classes, steps = _split(sequence)
        spaces = _spaces(classes, least)
        complex = Complex(
            name=name,
            title=title or name,
            least_degree=least,
            greatest_degree=checked_integer("greatest_degree", greatest_degree, least, MAX_DEGREE),
            spaces=spaces,
            operators=[o for n in range(len(spaces)) for o in _operators(spaces, n, steps, least)],
            sequence=steps,
            products=[product for space in spaces for product in _products(space)],
            potential_lemma=potential_lemma,
            kernel=None if kernel is None else _kernel(kernel, spaces[0], least),
            kernel_name=kernel_name,
            formulas=dimensions and partial(_formulas, dimensions),
            formulas_text=" ".join(((dimensions and dimensions.__doc__) or "").split()),
            statements=[*map(statement, claims)],
            arguments=arguments,
            line=line,
        )
        _check_lemma(complex)
        complex = replace(complex, scheme=scheme and _based(scheme, complex))
        _check_names(complex)
        if complex.formulas and {*complex.formulas(least, 1, 3, 3)} != {*complex.space_names}:
            raise Mistake(f"dimensions must give a dict with the keys {complex.space_names}")
        DECLARED[name] = complex
        return complex


def variant(complex: Complex, name: str, *spaces: type[Space], **changes: Any) -> Complex:
    """Another complex, in which each of `spaces` takes the place of the one that it subclasses.

    `changes` replace other arguments of `declare`, except that `claims` are added to its own.
    """
    with blamed(authors_line()):
        if not isinstance(complex, Complex):
            raise Mistake(f"expected a complex, found {described(complex)}")
        sequence: list[type[Space] | str] = list(complex.arguments["sequence"])
        for space in spaces:
            bases = [base for base in getattr(space, "__mro__", ()) if base in sequence]
            if not bases:
                raise Mistake(f"{described(space)} subclasses no space of {complex.name}")
            renamed = type(bases[0].__name__, (space,), {})
            sequence[sequence.index(bases[0])] = renamed
        arguments = {**complex.arguments, "name": name, "sequence": sequence, "title": ""}
        claims = [*complex.arguments["claims"], *changes.get("claims", ())]
        changed: dict[str, Any] = arguments | changes | {"claims": claims}
        return declare(**changed)


def _split(sequence: Sequence[type[Space] | str]) -> tuple[list[type[Space]], tuple[str, ...]]:
    spaces = [s for s in sequence[::2] if isinstance(s, type) and issubclass(s, Space)]
    steps = tuple(step for step in sequence[1::2] if isinstance(step, str))
    if not steps or len(spaces) + len(steps) != len(sequence):
        raise Mistake('a sequence alternates spaces and names of operators: [V, "curl", W, "div"]')
    return spaces, steps


def _spaces(classes: Sequence[type[Space]], least: int) -> tuple[Unknowns, ...]:
    spaces: list[Unknowns] = []
    for source in classes:
        with blamed(source._line):
            spaces.append(_space(source, least, {space.interpolator for space in spaces}))
    return tuple(spaces)


def _space(source: type[Space], least: int, taken: set[str]) -> Unknowns:
    name = source.__name__
    if name == LAST_SPACE:
        raise Mistake(f"the name {name} is reserved for the polynomials that may end a sequence")
    if not hasattr(source, "polynomials"):
        raise Mistake(f"{name} must say which fields it reproduces: polynomials = scalars(k)")
    polynomials = as_polynomials(source.polynomials)._basis
    if not polynomials(least).is_monomial or not polynomials(least).size:
        raise Mistake(f"polynomials must be a whole space of degree 0 or more at k = {least}")
    entries, layouts = len(polynomials(least).fields), {}
    for component in members(source, Component):  # type: ignore[type-abstract]
        with blamed(component.line):
            if component.key in layouts:
                raise Mistake(f"{name} has two unknowns named {component.key}")
            layouts[component.key] = component.layout(entries)
            layouts[component.key](least)
    if not layouts:
        raise Mistake(f"{name} has no unknowns")
    usual = f"{_KINDS[entries]}_interpolator"
    return Unknowns(
        name=name,
        symbol=source.symbol or name,
        entries=entries,
        components=lambda k: {key: layout(k) for key, layout in layouts.items()},
        interpolator=source.interpolator or (f"{name}_interpolator" if usual in taken else usual),
        reconstruct=partial(Evaluation, source, name),
        reproduced_degree=lambda k: polynomials(k).degree,
        source=source,
    )


def _operators(
    spaces: Sequence[Unknowns], position: int, steps: Sequence[str], least: int
) -> Iterator[DeclaredOperator]:
    space, step = spaces[position], steps[position] if position < len(steps) else None
    following = spaces[position + 1] if position + 1 < len(spaces) else None
    found = members(space.source, Linear)  # type: ignore[type-abstract]
    kind = SpaceOperator if following else CellOperator
    if step and not any(member.name == step and isinstance(member, kind) for member in found):
        wanted = "space_operator" if following else "cell_operator, and no space follows it"
        raise Mistake(f"the sequence needs {step} of {space.name}, which is no {wanted}")
    for member in found:
        with blamed(member.line):
            if isinstance(member, SpaceOperator) and not (following and member.name == step):
                raise Mistake(f"the space operator {member.name} is not in the sequence")
            yield _operator(member, space, following, member.name == step, least)


def _operator(
    member: Linear[Any], space: Unknowns, following: Unknowns | None, is_step: bool, least: int
) -> DeclaredOperator:
    symbol = member.symbol or member.name.replace("_", " ")
    on_edges, name = isinstance(member, EdgeOperator), member.name
    stands_for = member.stands_for
    quantity = None
    if stands_for is not None or on_edges:
        quantity = Quantity(stands_for, space.entries, on_edges, member.line)  # type: ignore[arg-type]
    operator = DeclaredOperator(
        name,
        symbol,
        space.name,
        target="",
        exact=(quantity.along if on_edges else quantity.pointwise) if quantity else None,
        derivatives=quantity.order if quantity else 0,
        in_snapshots=is_step or quantity is not None,
    )
    if isinstance(member, SpaceOperator):
        assert following
        _check_entries(quantity, following.entries)
        if unknown := {*member.commutes_but_for} - {*following.components(least)}:
            raise Mistake(f"{following.name} has no component {described(min(unknown))}")
        return replace(operator, target=following.name, commutes_but_for=member.commutes_but_for)
    assert isinstance(member, CellOperator | EdgeOperator)
    claim = (member.claim or f"{name}_consistency") if quantity and not is_step else None
    if isinstance(member, EdgeOperator):
        assert quantity
        return replace(operator, target=partial(_edge_values, member, quantity), consistency=claim)
    basis = member.into._basis(least)
    _check_entries(quantity, len(basis.fields))
    if is_step and not basis.is_monomial:
        raise Mistake("P must be a whole space of polynomials; declare any other as a Space")
    if member.projects_back and not (claim and len(basis.fields) == space.entries):
        raise Mistake("only a potential, which stands for the identity, can project back")
    target = partial(_cell_values, member.into)
    return replace(operator, target=target, consistency=claim, projects_back=member.projects_back)


def _edge_values(member: EdgeOperator, quantity: Quantity, k: int) -> Shape:
    """An operator's order shows in its scale, so its values are weighed like the field."""
    return replace(quantity.on_edges(evaluated(member.degree, k)), h_power=1)


def _cell_values(space: Polynomials, k: int) -> Basis:
    """Values are given on monomials, even where they lie in a smaller space."""
    basis = space._basis(k)
    return monomial_basis(basis.degree, len(basis.fields))


def _check_entries(quantity: Quantity | None, entries: int) -> None:
    if quantity and quantity.entries != entries:
        shapes = SHAPES[entries], SHAPES[quantity.entries]
        raise Mistake("its value is {}, but what it stands for is {}".format(*shapes))


def _products(space: Unknowns) -> Iterator[Product]:
    potentials = {m.name: m for m in members(space.source, CellOperator) if m.stands_for}
    for member in members(space.source, Stabilisation):
        with blamed(member.line):
            if not (potential := potentials.get(member.potential)):
                raise Mistake(f"{space.name} has no potential {described(member.potential)}")
            fields = monomial_basis(3, space.entries)
            assert potential.stands_for
            value = Quantity(potential.stands_for, space.entries, False, potential.line)
            if value.order or not Basis(value.pointwise(fields.fields)).is_monomial:
                raise Mistake(f"{potential.name} is no potential: it must stand for the identity")
        yield Product(member.product, space.name, member.potential, member.name)


def _kernel(kernel: Polynomials, space: Unknowns, least: int) -> Basis:
    basis = as_polynomials(kernel)._basis(least)
    if len(basis.fields) != space.entries or basis.size != kernel._basis(least + 1).size:
        raise Mistake(f"the kernel must be fields of {space.name}, and must not depend on k")
    return basis


def _formulas(function: Callable[..., Mapping[str, int]], *counts: int) -> dict[str, int]:
    with blamed(authors_line()):
        return dict(function(*counts))


def _check_lemma(complex: Complex) -> None:
    if complex.potential_lemma:
        _, *names = complex.potential_lemma
        k, targets = complex.least_degree, []
        for name, space in zip(names, complex.space_names[1::-1], strict=True):
            operator = complex.operator.get(name)
            target = operator and not isinstance(operator.target, str) and operator.target(k)
            if not operator or operator.source != space or not isinstance(target, Basis):
                raise Mistake(f"potential_lemma: {space} has no cell operator {described(name)}")
            targets.append(target)
        if len(targets[0].fields) != len(targets[1].fields):
            raise Mistake("potential_lemma: the two operators' values differ in shape")


def _based(scheme: Scheme, complex: Complex) -> Scheme:
    products = [p.name for p in complex.products if p.space == complex.space_names[-2]]
    if not isinstance(scheme, Scheme) or not products or not complex.ends_in_polynomials:
        raise Mistake("a scheme needs a sequence that ends in P, and a product on the space before")
    return replace(scheme, base=products[0])


def _check_names(complex: Complex) -> None:
    names = [
        *_RESERVED,
        *complex.space_names,
        *(space.interpolator for space in complex.spaces),
        *(name for o in complex.operators for name in (o.name, o.consistency) if name),
        *(name for p in complex.products for name in (p.name, p.stabilisation)),
        *(complex.potential_lemma or ())[:1],
        *([complex.scheme.product] if complex.scheme else []),
    ]
    for name, count in Counter(names).items():
        if count > 1:
            raise Mistake(f"the name {name} is {'reserved' if name in _RESERVED else 'used twice'}")
        if not (isinstance(name, str) and name.isidentifier()):
            raise Mistake(f"{described(name)} cannot be a name")
