"""The claims that follow from a definition, and those that its author added."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import pairwise

from ddrcheck.algebra.polynomials.basis import monomial_basis
from ddrcheck.discrete.interface import Complex, DeclaredOperator, Product, Statement
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.verdict import Failure, Verdict, attempted
from ddrcheck.runtime.mistakes import Mistake, blamed
from ddrcheck.verification.claims import identities, sequence, structure
from ddrcheck.verification.claims.definiteness import definiteness
from ddrcheck.verification.claims.soundness import unsound

Step = Callable[[LocalComplex], str | Failure]


@dataclass(frozen=True)
class Claim:
    """Each step gives its evidence, or a failure."""

    name: str
    statement: str
    steps: Sequence[Step]
    # Whether it is made of linear identities alone, which `prove` can try on symbols.
    is_identity: bool = False
    # The one space whose operators it runs, if there is just one.
    space: str | None = None

    def __call__(self, local: LocalComplex) -> Verdict:
        if self.name not in local.verdicts:
            finding = attempted(lambda: self._finding(local))
            local.verdicts[self.name] = Verdict.of(self.name, finding)
        return local.verdicts[self.name]

    def _finding(self, local: LocalComplex) -> str | Failure:
        if failure := unsound(local):
            return failure
        evidence = []
        for step in self.steps:
            found = attempted(partial(step, local)) or Failure("the check gave no evidence")
            # A step may have asked for more integrals, and wrong ones would explain its failure.
            if failure := unsound(local):
                return failure
            if isinstance(found, Failure):
                return found
            evidence.append(found)
        return "; ".join(evidence)


@lru_cache(32)
def claims_of(complex: Complex) -> Mapping[str, Claim]:
    """By name, in the order of a verdict. An author's claim joins a derived one of its name."""
    derived: dict[str, Claim] = {}
    for claim in _derived(complex):
        with blamed(complex.line):
            if derived.setdefault(claim.name, claim) is not claim:
                raise Mistake(f"two claims are named {claim.name}")
    written = {s.name: Claim(s.name, s.text, [], True) for s in complex.statements}
    first = {name: claim for name, claim in derived.items() if name == "dimensions"}
    claims = first | {name: claim for name, claim in written.items() if name not in derived}
    claims |= derived
    for statement in complex.statements:
        claim = claims[statement.name]
        steps: list[Step] = [*claim.steps, partial(stated, statement)]
        claims[claim.name] = replace(claim, steps=steps)
    return claims


def stated(statement: Statement, local: LocalComplex) -> str | Failure:
    found = statement.check(local)
    return found if isinstance(found, Failure) else statement.text


def _derived(complex: Complex) -> Iterator[Claim]:
    if complex.formulas:
        yield Claim("dimensions", "the spaces have the dimensions given", [structure.dimensions])
    for operator in complex.operators:
        if operator.consistency:
            statement = f"{operator.symbol} is exact on {_in_k(complex, [operator.source])}"
            statement += ", and projects back" * operator.projects_back
            steps = [partial(_consistent, operator)]
            yield Claim(operator.consistency, statement, steps, True, operator.source)
    for name in complex.sequence:
        operator = complex.operator[name]
        if operator.exact:
            probe = _in_k(complex, complex.space, 1)
            statement = f"{operator.symbol} commutes with the interpolators on {probe}"
            if excepted := ", ".join(operator.commutes_but_for):
                statement += f"; in {excepted}, on {_in_k(complex, [operator.source])}"
            steps = [partial(_commutes, operator)]
            yield Claim(f"{name}_commutation", statement, steps, True, operator.source)
    yield from _of_sequence(complex)
    if complex.potential_lemma:
        name, *names = complex.potential_lemma
        potential, full, first = (complex.operator[n].symbol for n in (*names, complex.sequence[0]))
        yield Claim(name, f"{potential} ∘ {first} = {full}", [_potential_lemma])
    for product in complex.products:
        statement = f"the stabilisation on {product.space} has its kernel; the product is definite"
        steps = [partial(_stabilised, product)]
        yield Claim(product.stabilisation, statement, steps, space=product.space)


def _of_sequence(complex: Complex) -> Iterator[Claim]:
    symbols = [complex.operator[name].symbol for name in complex.sequence]
    pairs = list(pairwise(symbols))
    if pairs:
        zeros = " and ".join(f"{second} ∘ {first} = 0" for first, second in pairs)
        yield Claim("complex", zeros, [sequence.complex])
    if complex.kernel:
        span = f"I_{complex.spaces[0].symbol} {complex.kernel_name}"
        yield Claim("kernel", f"ker {symbols[0]} = {span}", [sequence.kernel])
    onto = f"{symbols[-1]} is onto {complex.symbols[-1]}"
    yield Claim("surjectivity", onto, [_onto])
    if pairs:
        exact = " and ".join(f"im {first} = ker {second}" for first, second in pairs)
        yield Claim("exactness", exact, [sequence.exactness])


def _consistent(operator: DeclaredOperator, local: LocalComplex) -> str | Failure:
    name, degree = operator.name, local.reproduced_degree(operator.source)
    if failure := identities.consistency(local, name) or identities.meets_equations(local, name):
        return failure
    evidence = f"exact on the {_count(local, operator, degree)} fields of a basis of P^{degree}"
    if not operator.projects_back:
        return evidence
    whole = f"{evidence}; it projects back on all of {operator.source}"
    return identities.projects_back(local, name) or whole


def _commutes(operator: DeclaredOperator, local: LocalComplex) -> str | Failure:
    complex, name, excepted = local.complex, operator.name, operator.commutes_but_for
    target, step = local.following(name), complex.sequence.index(name)
    low, high = local.reproduced_degree(operator.source), local.probe_degree
    others = [c for c in (*target.bases, *target.shapes) if c not in excepted]
    # A space's interpolator is checked by the operator that leaves it, or else that reaches it.
    interpolated = complex.spaces[step : step + 1 + (name == complex.sequence[-1])]
    failure = (
        identities.first_failure(identities.interpolation(local, s.name) for s in interpolated)
        or identities.commutation(local, name, high, others)
        or (identities.commutation(local, name, low, excepted) if excepted else None)
        or structure.not_local(local, step)
    )
    if excepted:
        outside = f"and of P^{high} outside {', '.join(excepted)}"
        return failure or f"equal on a basis of P^{low}, {outside}"
    return failure or f"equal on the {_count(local, operator, high)} fields of a basis of P^{high}"


def _onto(local: LocalComplex) -> str | Failure:
    """Every complex has this claim, so it answers for the operators that have none of their own."""
    operators = local.complex.operators
    others = (o.name for o in operators if not o.consistency and not isinstance(o.target, str))
    failure = identities.first_failure(identities.meets_equations(local, name) for name in others)
    return failure or sequence.surjectivity(local)


def _potential_lemma(local: LocalComplex) -> str | Failure:
    space = local.spaces[local.complex.spaces[0].name]
    evidence = f"equal on the {space.dimension} elements of a basis of {space.name}"
    return identities.potential_of_derivative(local) or evidence


def _stabilised(product: Product, local: LocalComplex) -> str | Failure:
    needed = str(local.complex.operator[product.potential].consistency)
    if not claims_of(local.complex)[needed](local):
        return Failure(f"it rests on {needed}, which fails")
    return definiteness(local, product)


def _count(local: LocalComplex, operator: DeclaredOperator, degree: int) -> int:
    return monomial_basis(degree, local.complex.space[operator.source].entries).size


def _in_k(complex: Complex, spaces: Collection[str], more: int = 0) -> str:
    """The most polynomials that one of some spaces reproduces, and so many degrees more."""
    k = complex.least_degree
    low, high = (max(complex.space[s].reproduced_degree(n) for s in spaces) for n in (k, k + 1))
    slope, offset = high - low, low + more - (high - low) * k
    if not slope:
        return f"P^{offset}"
    text = f"{str(slope) * (slope != 1)}k" + f"{offset:+}".replace("-", "−") * bool(offset)
    return f"P^{text}" if text == "k" else f"P^({text})"
