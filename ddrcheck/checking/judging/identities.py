"""The identities that a snapshot's own matrices should meet, whatever the reference says."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

from ddrcheck.algebra.matrices.approximate import Approximate
from ddrcheck.checking.judging.discrepancy import norm
from ddrcheck.discrete.interface import Complex
from ddrcheck.discrete.normalised import Normalised


def identities(complex: Complex) -> dict[str, tuple[str, ...]]:
    """Each with the operators that it needs."""
    operators = (operator for operator in complex.operators if operator.in_snapshots)
    needed: dict[str, tuple[str, ...]] = {
        o.consistency: (o.name,) for o in operators if o.consistency
    }
    for step, (first, second) in enumerate(pairwise(complex.sequence)):
        needed[f"complex_{second}" if step else "complex"] = second, first
    if complex.potential_lemma:
        lemma, potential, full = complex.potential_lemma
        needed[lemma] = potential, complex.sequence[0], full
    return needed


def identity_errors(
    reference: Normalised, theirs: Mapping[str, Approximate]
) -> Iterator[tuple[str, float]]:
    """Each defect, relative to the most that a relative error of 1 in each matrix could cause."""
    for identity, needed in identities(reference.complex).items():
        if all(name in theirs for name in needed):
            first, *others = (theirs[name] for name in needed)
            right, *expected = others or _polynomials(reference, needed[0])
            defect = first @ right - expected[0] if expected else first @ right
            size = _norm(first) * _norm(right) * len(needed)
            yield identity, _norm(defect) / size if size else float(_norm(defect) > 0)


def _polynomials(reference: Normalised, operator: str) -> tuple[Approximate, Approximate]:
    """The interpolates of the polynomials that an operator reproduces, and what it should give."""
    fields, interpolates = reference.reproduced(reference.complex.operator[operator].source)
    return interpolates, reference.exact_images(operator, fields)


def _norm(matrix: Approximate) -> float:
    return norm(matrix.to_numpy())
