"""Factors on the parts of an operator, fitted to its error."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ddrcheck.checking.judging.discrepancy import Doubles

STABILISATION = "the stabilisation"
# A pattern is recognised when it accounts for all but this share of the difference.
UNEXPLAINED = 1e-3


@dataclass(frozen=True)
class Weight:
    """A part of theirs is ours times `factor`, give or take `uncertainty`."""

    part: str
    factor: float
    uncertainty: float


def fitted_weight(
    target: Doubles, parts: Mapping[str, Doubles], unexplained: float = UNEXPLAINED
) -> list[Weight]:
    """The one part, if any, of which the target is a multiple. Of equals, the first."""
    best, least = [], unexplained * float(np.linalg.norm(target))
    for name, part in parts.items():
        if size := float(np.linalg.norm(part)):
            excess = float(target @ (part / size)) / size
            if (misfit := float(np.linalg.norm(target - excess * part))) < least:
                best, least = [Weight(name, 1 + excess, misfit / size)], misfit / 2
    return best


def meant_weight(weights: Sequence[Weight], declared: float) -> float | None:
    """The shortest weight that fits, if one factor on the stabilisation is all that is wrong."""
    if [weight.part for weight in weights] != [STABILISATION]:
        return None
    factor, slack = weights[0].factor, max(3 * weights[0].uncertainty, 1e-14)
    if not factor > 10 * slack:
        return None
    roundings = (float(f"{factor * declared:.{digits}g}") for digits in range(1, 18))
    return next(value for value in roundings if abs(value - factor * declared) <= slack * declared)
