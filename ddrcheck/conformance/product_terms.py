"""A closer look at the L² product, whose largest term can hide the others."""

from collections.abc import Mapping

import numpy as np

from ddrcheck.algebra.approximate import Approximate
from ddrcheck.conformance.discrepancy import Doubles, norm
from ddrcheck.plates.normalised import Normalised

# How far above the noise something must stand to be believed.
CLEARANCE = 100


def term_name(term: str) -> str:
    return "the term ∫ P υ : P τ" if term == "cell" else f"the {term} term of the stabilisation"


def wrong_weights(terms: Mapping[str, Doubles], difference: Doubles) -> dict[str, float]:
    """The factor on each term without which the difference cannot be explained.

    Round-off is no combination of four matrices, so it gives none.
    """
    if not terms or not (whole := np.abs(difference).max()):
        return {}
    sizes = np.array([np.abs(term).max() for term in terms.values()])
    design = np.stack([term.ravel() for term in terms.values()], axis=1) / sizes
    target = difference.ravel() / whole

    def misfit(columns: Doubles) -> float:
        return float(np.linalg.norm(columns @ np.linalg.lstsq(columns, target)[0] - target))

    factors = 1 + np.linalg.lstsq(design, target)[0] * whole / sizes
    noise = max(misfit(design), 1e-12)
    return {
        name: float(factors[j])
        for j, name in enumerate(terms)
        if misfit(np.delete(design, j, axis=1)) > CLEARANCE * noise
    }


def defect_on_polynomials(
    reference: Normalised, matrix: Approximate, backward: Approximate, difference: Doubles
) -> tuple[float, float]:
    """There the product is ∫ υ : τ: its relative error, and that of a relative 1 in each entry."""
    _, interpolates = reference.reproduced("Sigma")
    ours, theirs = interpolates.to_numpy(), np.abs((backward @ interpolates).to_numpy())
    return norm(ours.T @ difference @ ours), norm(theirs.T @ np.abs(matrix.to_numpy()) @ theirs)
