"""An operator that is no product, on one cell. Both formats judge it here."""

import math
from dataclasses import replace

from ddrcheck.checking.judging.causes import causes, factor_causes
from ddrcheck.checking.judging.discrepancy import Discrepancy, aspect_ratio
from ddrcheck.checking.judging.results import Check
from ddrcheck.checking.judging.standard import CLEARANCE, FAINT, GROSS, MARKED, Standard
from ddrcheck.discrete.local_complex import LocalComplex

HIDDEN = "round-off in its largest part could hide a gross fault in its smallest"


def on_smallest_scale(
    check: Check, local: LocalComplex, found: Discrepancy, standard: Standard
) -> Check:
    """An operator that passes in its norm, which on a thin cell dwarfs some of its parts.

    With the cell's size scaled away, no row or column that matters is much below √(|T|/h²).
    """
    if (worst := found.worst_line(aspect_ratio(local.polygon) ** -0.5)) <= GROSS:
        return check
    is_clear = found.error > CLEARANCE**2 * standard.unit
    if is_clear and (notes := factor_causes(check.name, local, found, standard.tolerance)):
        standard.patterned.add(check.name)
        return Check(check.name, "fail", worst, notes=tuple(notes))
    return replace(check, status="inconclusive", notes=(HIDDEN,))


def explained(check: Check, local: LocalComplex, found: Discrepancy, standard: Standard) -> Check:
    """An operator that fails in its norm, with the places and the causes."""
    notes = causes(check.name, local, found, standard)
    is_telling = check.name in standard.patterned or FAINT < found.error < math.inf
    if is_telling and found.worst_line(1) > MARKED:
        standard.marked.add(check.name)
    return replace(check, places=found.places(standard.tolerance), notes=tuple(notes))
