"""The checks on a mesh snapshot, in order. Only doubles are kept of a cell, so memory is linear."""

import math
from dataclasses import replace

from ddrcheck.checking.judging.lost_digits import with_rounding_explained
from ddrcheck.checking.judging.meshes.gluing_check import check_gluing
from ddrcheck.checking.judging.meshes.operator_check import OperatorCheck
from ddrcheck.checking.judging.meshes.solution_check import UNSEEN, SolutionCheck
from ddrcheck.checking.judging.meshes.their_bases import TheirBases
from ddrcheck.checking.judging.product_terms import DOUBLE
from ddrcheck.checking.judging.results import ABSENT, Check
from ddrcheck.checking.snapshots import contents
from ddrcheck.checking.snapshots.meshes.global_frame import GlobalFrame
from ddrcheck.checking.snapshots.meshes.mesh_description import MeshDescription
from ddrcheck.checking.snapshots.sampling import badly_placed
from ddrcheck.runtime.errors import InputError, located

_NO_SOLUTION = f"{UNSEEN}, since no solution is given"
_NO_OPERATOR = "the assembly, since no operator is given"


def mesh_checks(given: MeshDescription, tolerance: float) -> tuple[Check, ...]:
    if not given.unknowns:
        raise InputError("cells[0].spaces: there is nothing to compare")
    frame = GlobalFrame(given.complex, given.degree, given.sites)
    bases = TheirBases(given, frame, tolerance)
    if len(bases.functions) < len(given.unknowns):
        gluing = Check("gluing", "skipped", notes=("its bases are not bases",))
    else:
        gluing = check_gluing(frame, bases, tolerance)
    if gluing.status == "pass" and not (given.operators or given.problem):
        gluing = replace(gluing, unexercised=(*gluing.unexercised, _NO_OPERATOR))
    # Functions that differ by lost digits still leave the rest worth judging.
    is_glued = gluing.error is not None and gluing.error <= math.sqrt(tolerance)
    judges = _judges(given, frame, bases, tolerance) if is_glued else {}
    checks = [bases.check, gluing]
    for name in (
        *contents.mesh_operators(given.complex),
        *["solution"] * bool(given.complex.scheme),
    ):
        if name in judges:
            checks.append(judges[name].check())
        elif name in given.operators or (name == "solution" and given.problem):
            checks.append(Check(name, "skipped", notes=("the cells are not glued",)))
        else:
            hidden = (_NO_SOLUTION,) * (name == "solution")
            checks.append(Check(name, "skipped", notes=ABSENT, unexercised=hidden))
    first = next((check.error or math.inf for check in checks if check.status == "fail"), math.inf)
    for (cell, entity), factor in bases.magnification.items():
        # A failure that the points alone could cause says nothing of the code.
        if factor > 1e6 and first < 10 * factor * DOUBLE:
            with located(f"cells[{cell}]"):
                raise badly_placed(entity)
    patterned = {name for name, judge in judges.items() if judge.has_pattern}
    return with_rounding_explained(checks, given.rounding, patterned)


def _judges(
    given: MeshDescription, frame: GlobalFrame, bases: TheirBases, tolerance: float
) -> dict[str, OperatorCheck | SolutionCheck]:
    """Each has seen every cell, whose reference is built once for all of them."""
    judges: dict[str, OperatorCheck | SolutionCheck] = {
        name: OperatorCheck(name, operator, frame, bases, tolerance)
        for name, operator in given.operators.items()
    }
    if given.problem:
        judges["solution"] = SolutionCheck(given.problem, given.solution, frame, bases, tolerance)
    degree = given.problem.greatest_degree if given.problem else 0
    for number in frame.cells if judges else ():
        with frame.cell(number, degree) as cell:
            for judge in judges.values():
                judge.add(cell)
    return judges
