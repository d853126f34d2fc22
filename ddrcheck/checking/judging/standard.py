"""What the checks of one comparison are held to, and what they learn on the way."""

import math
from dataclasses import dataclass, field

from ddrcheck.checking.snapshots.rounding import Rounding

DOUBLE = 2.0**-53
# How far above the round-off something must stand to be believed.
CLEARANCE = 10
# An error of this size on some part's own scale is gross: if one could hide, there is no pass.
GROSS = 0.1
# An error of this size on a part's own scale is no mere loss of digits.
MARKED = 1e-3
# On a thin cell, round-off up to this size can take any pattern.
FAINT = 1e-7


@dataclass
class Standard:
    """`unit` is the rounding of the snapshot's numbers, and `noise` the worst error that passed.

    `patterned` are the checks whose failure has a recognised cause, and `marked` those that a thin
    cell does not explain, however small their error. `stabilisations` are values of that key which
    might settle a check, and which `advice` tries before it offers them.
    """

    tolerance: float
    unit: float
    noise: float
    patterned: set[str] = field(default_factory=set)
    marked: set[str] = field(default_factory=set)
    stabilisations: dict[str, float | str] = field(default_factory=dict)

    @staticmethod
    def of(tolerance: float, rounding: Rounding | None, bits: int) -> "Standard":
        unit = rounding.unit if rounding else math.ldexp(1, -bits)
        return Standard(tolerance, unit, unit)

    def admits(self, error: float) -> bool:
        """Whether an operator with this error passes, which then tells of the noise. NaN fails."""
        if is_admitted := error <= self.tolerance:
            self.noise = max(self.noise, error)
        return is_admitted
