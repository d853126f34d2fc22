"""The claims as theorems on every simple polygon, each with the lemmas that it rests on.

A result fails only with a counterexample. Where the symbols do not close and no polygon that was
tried refutes it, it is "skipped": the method cannot tell.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeAlias

from ddrcheck.discrete.interface import Complex, Statement
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.verdict import Failure, Verdict, attempted
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.runtime.mistakes import DefinitionError
from ddrcheck.verification.claims import identities
from ddrcheck.verification.claims.listing import Claim, claims_of, stated
from ddrcheck.verification.proofs import lemmas
from ddrcheck.verification.proofs.formal_complex import FormalComplex
from ddrcheck.verification.proofs.guards import AWKWARD, guard_polygons

CLASSICAL = (
    "By the divergence theorem, an integral over a polygon is the signed sum of those over the"
    " triangles between any one point and its sides.",
    "∫ p² > 0 over a polygon, for every polynomial p other than 0.",
    "The boundary of a simple polygon is one loop, with as many edges as vertices.",
    "The rank and the nullity of a linear map add up to the dimension of its domain.",
)
TRUSTED = (
    "FLINT, Python, and the code of these proofs.",
    "That the definition and the library treat all edges alike, whatever their number, their"
    " direction or the size of their coordinates, so that two symbolic edges stand for any.",
    "That the library's exact arithmetic for vertices, edges and integrals gives on every polygon"
    " what the symbols give. `symbols_agree` tests that on some polygons only.",
)
_KERNEL = (
    lemmas.kernel_annihilated,
    lemmas.kernel_at_a_vertex,
    lemmas.kernel_along_an_edge,
    lemmas.kernel_in_the_cell,
)
_Lemma: TypeAlias = Callable[[FormalComplex], str | Failure]


@dataclass(frozen=True)
class Result:
    """`degree` is None for an identity of smooth fields. A lemma rests on nothing."""

    degree: int | None
    verdict: Verdict
    rests_on: tuple[str, ...] = ()

    def as_dict(self) -> dict[str, object]:
        return {"degree": self.degree, **self.verdict.as_dict(), "rests_on": self.rests_on}


@dataclass(frozen=True)
class Theorem:
    """A claim, the lemmas from which it follows, and the earlier theorems that it needs too."""

    claim: Claim
    lemmas: Mapping[str, _Lemma]
    theorems: tuple[str, ...] = ()


def pointwise(complex: Complex, as_printed: bool) -> list[Result]:
    """The paper's identities for smooth fields."""
    statements = complex.paper.identities
    return [Result(None, v) for v in _aside(statements, complex, complex.least_degree, as_printed)]


def at_degree(complex: Complex, k: int, as_printed: bool, is_first: bool = True) -> list[Result]:
    """The lemmas, then the theorems. The first degree is tried on every guard; others on one."""
    formal, listed = FormalComplex(complex, k, as_printed), list(theorems(complex))
    polygons = guard_polygons() if is_first else [AWKWARD]
    refuted = _counterexamples(complex, k, as_printed, listed, polygons)
    known = {v.name: v for v in _aside(complex.paper.lemmas, complex, k, as_printed)}
    for theorem in listed:
        for name, lemma in theorem.lemmas.items():
            known[name] = _undecided(
                name, _on_symbols(lemma, formal), theorem.claim.name in refuted
            )
    agreement = attempted(lambda: lemmas.symbols_agree(formal, polygons))
    known["symbols_agree"] = Verdict.of("symbols_agree", agreement)
    results = [Result(k, verdict) for verdict in known.values()]
    for theorem in listed:
        name, needed = theorem.claim.name, (*theorem.theorems, *theorem.lemmas, "symbols_agree")
        finding: str | Failure = refuted.get(name, theorem.claim.statement)
        if unproved := ", ".join(each for each in needed if not known[each]):
            reason = f"it rests on {unproved}"
            finding = Failure(
                f"{reason}, and {refuted[name].reason}" if name in refuted else reason
            )
        known[name] = _undecided(name, finding, name in refuted)
        results.append(Result(k, known[name], needed))
    return results


def theorems(complex: Complex) -> Iterator[Theorem]:
    """The claims for which there is a route by symbols."""
    routes = _routes(complex)
    for name, claim in claims_of(complex).items():
        written = [partial(stated, s) for s in complex.statements if s.name == name]
        if claim.is_identity:
            yield Theorem(claim, {f"{name}_by_sides": partial(_by_sides, claim.steps)})
        elif name in routes:
            steps, needed = routes[name]
            further = {f"{name}_by_sides": partial(_by_sides, written)} if written else {}
            yield Theorem(claim, {**steps, **further}, needed)


def left_out(complex: Complex) -> list[str]:
    """The claims that only `verify` can prove, one polygon at a time."""
    attempts = {theorem.claim.name for theorem in theorems(complex)}
    return [name for name in claims_of(complex) if name not in attempts]


def _routes(complex: Complex) -> dict[str, tuple[dict[str, _Lemma], tuple[str, ...]]]:
    """For each claim that is no plain identity: its lemmas, and the theorems that it needs."""
    sequence = [complex.operator[name] for name in complex.sequence]
    routes: dict[str, tuple[dict[str, _Lemma], tuple[str, ...]]] = {}
    compositions: dict[str, _Lemma] = {
        f"{second.name}_telescopes": partial(_cancels, partial(identities.composition, step=step))
        for step, second in enumerate(sequence[1:])
    }
    routes["complex"] = compositions, ()
    if complex.kernel and complex.spaces[1:]:
        routes["kernel"] = {lemma.__name__: lemma for lemma in _KERNEL}, ()
    if sequence[-1].exact and not sequence[-1].commutes_but_for:
        commutation = f"{sequence[-1].name}_commutation"
        routes["surjectivity"] = {"derivative_is_onto": lemmas.derivative_is_onto}, (commutation,)
    if len(sequence) == 2 and {"kernel", "surjectivity"} <= routes.keys():
        parts = "complex", "kernel", "surjectivity"
        routes["exactness"] = {"dimension_count": lemmas.dimension_count}, parts
    if complex.potential_lemma:
        lemma = partial(_cancels, identities.potential_of_derivative)
        routes[complex.potential_lemma[0]] = {"potential_telescopes": lemma}, ()
    return routes


def _counterexamples(
    complex: Complex, k: int, as_printed: bool, listed: Sequence[Theorem], polygons: list[Polygon]
) -> dict[str, Failure]:
    found: dict[str, Failure] = {}
    for polygon in polygons:
        local = LocalComplex(complex, polygon, k, as_printed)
        for claim in (theorem.claim for theorem in listed if theorem.claim.name not in found):
            if failure := claim(local).failure:
                shown = polygon.name or repr(polygon)
                found[claim.name] = Failure(f"it is false on {shown}: {failure}")
    return found


def _aside(
    statements: Sequence[Statement], complex: Complex, k: int, as_printed: bool
) -> Iterator[Verdict]:
    """What the paper states, though no theorem here needs it."""
    formal, local = (
        FormalComplex(complex, k, as_printed),
        LocalComplex(complex, AWKWARD, k, as_printed),
    )
    for statement in statements:
        finding = _on_symbols(partial(stated, statement), formal)
        is_false = isinstance(finding, Failure) and isinstance(statement.check(local), Failure)
        yield _undecided(statement.name, finding, is_false)


def _on_symbols(lemma: _Lemma, formal: FormalComplex) -> str | Failure:
    try:
        return attempted(partial(lemma, formal))
    except DefinitionError as error:
        return Failure(f"symbols cannot follow {error}")


def _undecided(name: str, finding: str | Failure, is_refuted: bool) -> Verdict:
    verdict = Verdict.of(name, finding)
    return verdict if verdict or is_refuted else replace(verdict, status="skipped")


def _by_sides(steps: Sequence[_Lemma], formal: FormalComplex) -> str | Failure:
    findings = (step(formal) for step in steps)
    holds = "each identity holds on any edge, or cancels around a boundary"
    return next((finding for finding in findings if isinstance(finding, Failure)), holds)


def _cancels(
    identity: Callable[[LocalComplex], Failure | None], formal: FormalComplex
) -> str | Failure:
    return identity(formal) or "the terms of the difference cancel around a boundary"
