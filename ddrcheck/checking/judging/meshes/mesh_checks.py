"""The checks on a mesh snapshot, in order: the work on each cell, then its merge."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ddrcheck.checking.judging.change_of_basis import rule_out_sampling
from ddrcheck.checking.judging.discrepancy import Doubles
from ddrcheck.checking.judging.meshes.cell_work import CellWork, work_on
from ddrcheck.checking.judging.meshes.gluing_check import check_gluing
from ddrcheck.checking.judging.meshes.operator_check import OperatorCheck
from ddrcheck.checking.judging.meshes.solution_check import UNSEEN, SolutionCheck
from ddrcheck.checking.judging.meshes.systems.own_product import with_their_product
from ddrcheck.checking.judging.meshes.systems.system_check import SystemCheck
from ddrcheck.checking.judging.meshes.their_bases import TheirBases
from ddrcheck.checking.judging.results import ABSENT, Check
from ddrcheck.checking.judging.standard import Standard
from ddrcheck.checking.snapshots import contents
from ddrcheck.checking.snapshots.meshes.cell_references import on_each_cell
from ddrcheck.checking.snapshots.meshes.global_frame import GlobalFrame
from ddrcheck.checking.snapshots.meshes.manufactured import Manufactured
from ddrcheck.checking.snapshots.meshes.mesh_description import MeshDescription
from ddrcheck.checking.snapshots.meshes.saddle_point import SystemShare
from ddrcheck.checking.snapshots.versions import MESH_CONVENTIONS
from ddrcheck.runtime.errors import InputError, located
from ddrcheck.runtime.workers import Mapper

_NO_OPERATOR = "the assembly, since no operator is given"
# The share of the time that the work on the cells takes.
_IN_CELLS = 0.8


def mesh_checks(given: MeshDescription, standard: Standard, mapper: Mapper) -> list[Check]:
    if not given.unknowns:
        raise InputError("cells[0].spaces: there is nothing to compare")
    frame, tolerance = GlobalFrame(given.complex, given.degree, given.sites), standard.tolerance
    works = list(_works(given, frame, mapper))
    bases = TheirBases(given, frame, works, tolerance)
    if len(bases.functions) < len(given.unknowns):
        gluing = Check("gluing", "skipped", notes=("its bases are not bases",))
    else:
        gluing = check_gluing(frame, bases, tolerance)
    if gluing.status == "pass" and not (given.operators or _problems(given)):
        gluing = replace(gluing, unexercised=(*gluing.unexercised, _NO_OPERATOR))
    # Functions that differ by lost digits still leave the rest worth judging.
    is_glued = gluing.error is not None and gluing.error <= math.sqrt(tolerance)
    checks, names = [bases.check, gluing], contents.mesh_operators(given.complex)
    if given.complex.scheme:
        names += ("system",) * (given.version >= MESH_CONVENTIONS) + ("solution",)
    for name in names:
        if name not in given.operators and name not in _problems(given):
            hidden = f"{'the solve' if given.system else UNSEEN}, since no solution is given"
            unexercised = (hidden,) * (name == "solution")
            checks.append(Check(name, "skipped", notes=ABSENT, unexercised=unexercised))
        elif not is_glued:
            checks.append(Check(name, "skipped", notes=("the cells are not glued",)))
        elif name in given.operators:
            entries = given.operators[name]
            checks.append(
                OperatorCheck(name, entries, frame, bases, works).judged(standard, mapper)
            )
            for work in works:
                work.forget(name)
        else:
            shares = [work.systems[name] for work in works]
            checks.append(_of_problem(name, given, frame, bases, standard, shares, checks))
    for number, work in enumerate(works):
        with located(f"cells[{number}]"):
            rule_out_sampling(checks, work.magnification, given.bits)
    return checks


def _problems(given: MeshDescription) -> dict[str, Manufactured]:
    found = {"system": given.system.problem if given.system else None, "solution": given.problem}
    return {name: problem for name, problem in found.items() if problem}


def _of_problem(
    name: str,
    given: MeshDescription,
    frame: GlobalFrame,
    bases: TheirBases,
    standard: Standard,
    found: Sequence[SystemShare | str],
    earlier: Sequence[Check],
) -> Check:
    """The system or the solution, from each cell's share of its problem, or why there is none."""
    for obstacle in (share for share in found if isinstance(share, str)):
        notes = (f"there is no reference: {obstacle}",)
        return Check(name, "inconclusive", notes=notes, remedy="take a polynomial u")
    shares = [share for share in found if isinstance(share, SystemShare)]
    if _problems(given)[name].weighting.is_free and (scheme := given.complex.scheme):
        (product,) = (check for check in earlier if check.name == scheme.product)
        if product.status != "pass":
            notes = (f"it needs {product.name} to pass",)
            is_undecided = product.status == "inconclusive"
            return Check(name, "inconclusive" if is_undecided else "skipped", notes=notes)
        shares = with_their_product(shares, given.operators[product.name], frame, bases)
    if name == "system" and given.system:
        return SystemCheck(given.system, frame, bases, standard).judged(shares)
    return SolutionCheck(given, frame, bases, standard).judged(shares)


def _works(given: MeshDescription, frame: GlobalFrame, mapper: Mapper) -> Iterator[CellWork]:
    weightings = {name: operator.weighting for name, operator in given.operators.items()}
    alone = {} if given.cells[1:] else dict(_dense_matrices(given))
    work = partial(work_on, operators=weightings, problems=_problems(given), alone=alone)
    return on_each_cell(mapper, work, frame, given.cells, _IN_CELLS)


def _dense_matrices(given: MeshDescription) -> Iterator[tuple[str, Doubles]]:
    """On the unknowns of a mesh's only cell. What is amiss with the entries is found later."""
    for name, operator in given.operators.items():
        spaces = contents.sides(given.complex, name)
        matrix = np.zeros([given.size(space) for space in spaces])
        is_inside = (operator.rows < matrix.shape[0]) & (operator.columns < matrix.shape[1])
        where = operator.rows[is_inside], operator.columns[is_inside]
        np.add.at(matrix, where, operator.values[is_inside])
        if np.isfinite(matrix).all():
            yield name, matrix[np.ix_(*(given.unknowns[space][0] for space in spaces))]
