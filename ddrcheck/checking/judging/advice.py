"""What may settle a failure or a doubt. A cure is offered only once it has been tried.

None of this changes a verdict.
"""

import json
import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace

from ddrcheck.checking.judging.results import Check
from ddrcheck.checking.judging.standard import FAINT, Standard
from ddrcheck.checking.snapshots.rounding import Rounding

# The checks again, with these values of `stabilisation` and at this tolerance.
Trial = Callable[[Mapping[str, float | str], float], Sequence[Check]]

# How much ordinary bases and operators magnify the rounding of their entries, and to what at most.
_GROWTH, _MOST_ROUNDED = 1000, 0.02
# From this h²/|T| on a cell is thin. An error above the second figure is never put down to that.
_THIN, _MOST_LOST = 15, 1e-4
_DOUBLES = "give doubles with 17 digits"


def with_stabilisations(
    checks: Sequence[Check], standard: Standard, trial: Trial, is_old: bool
) -> list[Check]:
    """`is_old` is for a version of the format that lacks the key."""
    if not (values := standard.stabilisations):
        return list(checks)
    advised = []
    for check, again in zip(checks, trial(values, standard.tolerance), strict=True):
        value, is_solution = values.get(check.name), check.name == "solution"
        addition = (
            f'add "stabilisation": {json.dumps(value).removesuffix(".0")} to '
            + ("solution" if is_solution else f"operators.{check.name}")
            + ', and write "version": 2' * is_old
        )
        if value is None or (again.status != "pass" and not is_solution):
            advised.append(check)
        elif check.status == "inconclusive":
            advised.append(replace(check, remedy=addition.replace("add", "write", 1)))
        elif again.status == "pass":
            case = "the stabilisation is your own design" if value == "any" else "that is meant"
            advised.append(replace(check, notes=(*check.notes, f"if {case}, {addition}")))
        elif again.status == "fail":
            note = "no other weight makes it right: look at the material law and its parameters"
            advised.append(replace(check, notes=(note, check.notes[-1])))
        else:
            advised.append(check)
    return advised


def with_rounding(
    checks: Sequence[Check], standard: Standard, trial: Trial, rounding: Rounding | None
) -> list[Check]:
    """For failures that numbers in single precision, or with few digits, explain."""
    limit = min(_GROWTH * rounding.unit, _MOST_ROUNDED) if rounding else 0
    errors = {
        check.name: check.error
        for check in checks
        if check.status == "fail" and check.name not in standard.patterned
        if check.error is not None and check.error <= limit
    }
    if not rounding or not errors:
        return list(checks)
    tolerance = 10.0 ** math.ceil(math.log10(2 * max(errors.values())))
    again = {check.name: check.status for check in trial({}, tolerance)}
    if not (explained := [name for name in errors if again[name] != "fail"]):
        return list(checks)
    option = f", or use --tol {tolerance:.0e}".replace("e-0", "e-")
    notes = [
        f"the snapshot has numbers {rounding.description}, which can explain an error of this size",
        _DOUBLES + option * all(again[name] == "pass" for name in explained),
    ]
    if others := [c.name for c in checks if c.status == "fail" and c.name not in explained]:
        notes.append(f"that does not explain the failure of {', '.join(others)}")
    standard.marked.update(explained)
    return [replace(c, notes=tuple(notes)) if c.name in explained else c for c in checks]


def with_thinness(
    checks: Sequence[Check], standard: Standard, aspects: Sequence[float], degree: int
) -> list[Check]:
    """For failures of the size that bases in the plane's axes lose on a thin cell."""
    advised = []
    for check in checks:
        cells = check.places[0].cells if check.places and check.places[0].cells else None
        aspect = max(aspects[cell] for cell in cells) if cells else max(aspects)
        limit = min(_MOST_LOST, 1e-15 * min(aspect, 1e6) ** (2 * max(degree, 1)))
        limit = min(limit, FAINT) if check.name in standard.patterned else limit
        is_small = check.name not in standard.marked and (check.error or math.inf) <= limit
        note = (
            f"the cell is thin (h²/|T| = {aspect:.3g}), so an error this small may be round-off,"
            " which bases in the cell's own axes reduce"
        )
        is_lost = check.status == "fail" and aspect >= _THIN and is_small
        advised.append(replace(check, notes=(*check.notes, note)) if is_lost else check)
    return advised


def with_remedies(
    checks: Sequence[Check], rounding: Rounding | None, unbounded: Collection[str]
) -> list[Check]:
    """A doubt with no remedy of its own comes from round-off.

    `unbounded` are the checks that can use more digits than a double has.
    """
    advised = []
    for check in checks:
        digits = "compute more digits and write them as strings" * (check.name in unbounded)
        remedy = ", or ".join(filter(None, ["use rounder cells", _DOUBLES if rounding else digits]))
        is_open = check.status == "inconclusive" and not check.remedy
        advised.append(replace(check, remedy=remedy) if is_open else check)
    return advised
