"""The claims as theorems on every simple polygon, each with the lemmas that it rests on."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from ddrcheck.discrete.interface import Complex
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.verdict import Failure, Verdict, attempted
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.verification.claims import identities
from ddrcheck.verification.proofs import lemmas
from ddrcheck.verification.proofs.formal_complex import FormalComplex

CLASSICAL = (
    "By the divergence theorem, an integral over a polygon is the signed sum of those over the"
    " triangles between any one point and its sides.",
    "∫ p² > 0 over a polygon, for every polynomial p other than 0.",
    "The boundary of a simple polygon is one loop, with as many edges as vertices.",
    "The rank and the nullity of a linear map add up to the dimension of its domain.",
)
# Clockwise and not star-shaped, with a straight angle and edges in both directions. No theorem
# stands unless the exact operators bear it out here.
_POLYGON = Polygon(
    [(0, 0), (0, 2), (0, 5), (2, 6), (2, 2), (4, 1), (3, 5), (6, 4), (7, 1), (3, -1)],
    edges=[(1, 0), (1, 2), (2, 3), (4, 3), (5, 4), (5, 6), (7, 6), (7, 8), (9, 0), (9, 8)],
    center=(3, 1),
)
_KERNEL = (
    lemmas.kernel_annihilated,
    lemmas.kernel_at_a_vertex,
    lemmas.kernel_along_an_edge,
    lemmas.kernel_in_the_cell,
)


@dataclass(frozen=True)
class Proofs:
    """What a complex adds to the steps that all share."""

    pointwise: Callable[[bool], list[Verdict]]
    # Claims on the polynomial bases, which are the same on every cell, in x − x_T.
    bases: Sequence[str]
    lemmas: Mapping[str, Callable[[FormalComplex], str | Failure]]
    # The names of the lemmas that the complex and the potential lemma telescope.
    telescopes: tuple[str, str]
    # Claims that are linear identities, with their statements. The last is the commutation of the
    # second operator.
    identities: Mapping[str, str]


@dataclass(frozen=True)
class Result:
    """`degree` is None for an identity of smooth fields. A lemma rests on nothing."""

    degree: int | None
    verdict: Verdict
    rests_on: tuple[str, ...] = ()

    def as_dict(self) -> dict[str, Any]:
        return {"degree": self.degree, **self.verdict.as_dict(), "rests_on": self.rests_on}


def pointwise(complex: Complex, as_printed: bool) -> list[Result]:
    proofs: Proofs = complex.part("proofs")
    verdicts = attempted(partial(proofs.pointwise, complex.checked_signs(as_printed)))
    if isinstance(verdicts, Failure):
        verdicts = [Verdict.of("smooth_identities", verdicts)]
    return [Result(None, verdict) for verdict in verdicts]


def at_degree(complex: Complex, k: int, as_printed: bool) -> list[Result]:
    """The lemmas, then the theorems."""
    local = LocalComplex(complex, _POLYGON, k, as_printed)
    known = {name: Verdict.of(name, attempted(lemma)) for name, lemma in _lemmas(local)}
    results = [Result(k, verdict) for verdict in known.values()]
    for name, statement, needed in _theorems(complex):
        finding: str | Failure = statement
        if failed := [lemma for lemma in needed if not known[lemma]]:
            finding = Failure(f"it rests on {', '.join(failed)}")
        elif failure := complex.claim[name](local).failure:
            finding = Failure(f"it is false on {_POLYGON!r}: {failure}")
        known[name] = Verdict.of(name, finding)
        results.append(Result(k, known[name], needed))
    return results


def _lemmas(local: LocalComplex) -> Iterator[tuple[str, Callable[[], str | Failure]]]:
    complex, formal = local.complex, FormalComplex(local.complex, local.k, local.as_printed)
    proofs: Proofs = complex.part("proofs")
    first, second, potential, full = _symbols(complex)

    def claimed(name: str, model: LocalComplex, statement: str = "") -> str | Failure:
        verdict = complex.claim[name](model)
        return verdict.failure or statement or verdict.evidence

    def telescopes(identity: Callable[[LocalComplex], Failure | None], of: str) -> str | Failure:
        return identity(formal) or f"the terms of {of} cancel around a boundary"

    for name in proofs.bases:
        yield name, partial(claimed, name, local)
    for name, lemma in proofs.lemmas.items():
        yield name, partial(lemma, formal)
    yield proofs.telescopes[0], partial(telescopes, identities.composition, f"{second} ∘ {first}")
    difference = f"{potential} ∘ {first} − {full}"
    yield proofs.telescopes[1], partial(telescopes, identities.potential_of_derivative, difference)
    for name in proofs.identities:
        statement = "each identity holds on any edge, or cancels around a boundary"
        yield f"{name}_by_sides", partial(claimed, name, formal, statement)
    for step in (*_KERNEL, lemmas.derivative_is_onto, lemmas.dimension_count):
        yield step.__name__, partial(step, formal)
    yield "symbols_agree", lambda: lemmas.symbols_agree(formal, local.cell)


def _theorems(complex: Complex) -> Iterator[tuple[str, str, tuple[str, ...]]]:
    """The name, the statement, and what it rests on."""
    proofs: Proofs = complex.part("proofs")
    first, second, potential, full = _symbols(complex)
    common = (*proofs.bases, "symbols_agree")
    for name, statement in proofs.identities.items():
        yield name, statement, (f"{name}_by_sides", *common)
    span = f"I_{complex.spaces[0].symbol} {complex.kernel_name}"
    *_, commutation = proofs.identities
    yield "complex", f"{second} ∘ {first} = 0", (proofs.telescopes[0], *common)
    yield "kernel", f"ker {first} = {span}", (*(step.__name__ for step in _KERNEL), *common)
    yield "surjectivity", f"{second} is onto P", (commutation, "derivative_is_onto")
    parts = "complex", "kernel", "surjectivity", "dimension_count"
    yield "exactness", f"im {first} = ker {second}", parts
    lemma = f"{potential} ∘ {first} = {full}"
    yield complex.potential_lemma[0], lemma, (proofs.telescopes[1], *common)


def _symbols(complex: Complex) -> list[str]:
    names = (*complex.sequence, *complex.potential_lemma[1:])
    return [complex.operator[name].symbol for name in names]
