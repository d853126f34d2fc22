"""The identities that a snapshot's own matrices should meet, whatever the reference says."""

from collections.abc import Iterator, Mapping

from ddrcheck.algebra.approximate import Approximate
from ddrcheck.conformance.discrepancy import norm
from ddrcheck.discrete.normalised import Normalised

# identity: the operators that it needs
IDENTITIES = {
    "sym_curl_consistency": ("full_sym_curl",),
    "vector_potential_consistency": ("vector_potential",),
    "edge_potential_consistency": ("edge_potential",),
    "tensor_potential_consistency": ("tensor_potential",),
    "complex": ("div_div", "sym_curl"),
    "potential_curl": ("tensor_potential", "sym_curl", "full_sym_curl"),
}


def identity_errors(
    reference: Normalised, theirs: Mapping[str, Approximate]
) -> Iterator[tuple[str, float]]:
    """Each defect, relative to the most that a relative error of 1 in each matrix could cause."""
    for identity, needed in IDENTITIES.items():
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
