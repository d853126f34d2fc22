"""The equations that define an operator, and their one solution."""

from __future__ import annotations

import dis
import inspect
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, reduce
from itertools import pairwise
from types import CodeType
from typing import Any

from flint import fmpq, fmpz, fmpz_mat

from ddrcheck.algebra.matrices.linear import L, concatenate
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.matrices.rank import dense_rank
from ddrcheck.algebra.polynomials.basis import Basis, flatten
from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.algebra.polynomials.moments import Moments
from ddrcheck.define.fields import (
    Equation,
    Field,
    Reconstructed,
    Role,
    Side,
    alike,
    described,
    spanning,
    together,
)
from ddrcheck.define.integrals import Integral
from ddrcheck.define.polynomials import beside
from ddrcheck.discrete.families import Sides
from ddrcheck.discrete.spaces import Block
from ddrcheck.runtime.mistakes import Line, Mistake, blamed


@dataclass(frozen=True)
class Solved:
    """`surplus` gives the equations that were not needed to find it, and so may not hold."""

    field: Field
    surplus: Callable[[], Sequence[Sides]] = tuple


def yielded(equations: object) -> Iterator[tuple[Equation | bool, Line]]:
    """What a function of a definition yields, each with its line."""
    if not inspect.isgenerator(equations):
        raise Mistake("the function must yield its equations, as in: yield left == right")
    _check_nothing_is_dropped(equations.gi_code)
    for equation in equations:
        inner = equations
        while inspect.isgenerator(inner.gi_yieldfrom):
            inner = inner.gi_yieldfrom
        frame = inner.gi_frame
        assert frame
        _check_nothing_is_dropped(frame.f_code)
        line = Line(frame.f_code.co_filename, frame.f_lineno)
        if not isinstance(equation, Equation | bool):
            with blamed(line):
                raise Mistake(f"expected an equation, left == right; found {described(equation)}")
        yield equation, line


@lru_cache(256)
def _check_nothing_is_dropped(code: CodeType) -> None:
    """Python allows `left == right` on a line of its own, or after `return`, and forgets it."""
    for step, following in pairwise(dis.get_instructions(code)):
        if step.argval == "==" and following.opname in ("POP_TOP", "RETURN_VALUE"):
            number = step.positions.lineno if step.positions else None
            with blamed(Line(code.co_filename, number or code.co_firstlineno)):
                raise Mistake("this equation is never yielded")


def sides(equation: Equation) -> Sides:
    """The two sides as rows of numbers."""
    left, right = equation.left, equation.right
    if isinstance(left, Integral) and isinstance(right, Integral):
        tests = left._tests.basis
        on_cell = tests if tests and tests.fields[0].variables == 2 else None
        return Sides(Block("cell"), left._terms.value(), right._terms.value(), on_cell)
    assert isinstance(left, Field) and isinstance(right, Field)
    left, right = alike(left, right)
    left, right = together(left, _as(right, left._role))
    (edge, vertex), degree = left._site, max(p.degree for p in left._parts + right._parts)
    found, expected = (flatten(field._parts, degree) for field in (left, right))
    if vertex is not None:
        return Sides(Block("vertex", vertex), found, expected, entries=len(left))
    if edge:
        return Sides(Block("edge", edge.index), found, expected, entries=len(left))
    return Sides(Block("cell"), found, expected, entries=len(left), variables=2)


def defining(equations: object, sought: Role, known: Role) -> list[Equation]:
    """Each with the sought function on its left."""
    ordered = []
    for equation, line in yielded(equations):
        with blamed(line):
            if isinstance(equation, bool):
                raise Mistake(f"expected an equation between fields or integrals, found {equation}")
            left, right = equation.left, equation.right
            if right._role is sought and left._role is not sought:
                left, right = right, left
            if left._role is not sought or not (right._role is known or equation.is_homogeneous):
                raise Mistake("one side must be in the sought function, the other in the unknowns")
            if isinstance(left, Field) and isinstance(right, Field) and not right._moments:
                together(*alike(left, _as(right, sought)))
        ordered.append(Equation(left, right, equation.is_homogeneous))
    if all(equation.is_homogeneous for equation in ordered):
        raise Mistake("the function yields no equation with the unknowns in it")
    return ordered


def on_the_cell(
    cell: ExactCell, target: Basis, equations: Sequence[Equation], role: Role
) -> Solved:
    """A polynomial of the target. Where the equations give its moments, nothing is solved."""
    (first, *others), tests = equations, [_moments_against(e.left) for e in equations]
    if first.left is spanning(target, "the sought function") and not others:
        given = first.right
        if isinstance(given, Field) and given._moments and given._moments.basis is target:
            return Solved(given)
    if all(tests) and _lies_in(whole := reduce(beside, filter(None, tests)), target):
        _check_rank(whole.rank, target.size)
        weak = [e.right for e in equations if isinstance(e.right, Integral)]
        known = _known_rows(equations, [side._terms.value() for side in weak])
        # Each equation drops its own dependent tests first, which keeps the zeros of the rest.
        bases = [basis for basis in tests if basis]
        kept = reduce(beside, (basis.independent for basis in bases))
        values = concatenate(
            [v.premultiplied(b.independent_rows) for v, b in zip(known, bases, strict=True)]
        )
        moments = Moments(cell, kept.independent, values.premultiplied(kept.independent_rows))

        def surplus() -> list[Sides]:
            return [
                Sides(Block("cell"), moments.integral(t.fields).value(), given, side._tests.basis)
                for t, given, side in zip(tests, known, weak, strict=True)
                if t and (t.size > t.rank or kept.size > target.size)
            ]

        return Solved(Reconstructed(moments, role), surplus)
    coordinates, unneeded = solution(equations, target.size, explicit=False)
    gram = cell.integral(target.fields, target.fields).value()
    moments = Moments(cell, target, coordinates.premultiplied(gram))
    return Solved(Reconstructed(moments, role), unneeded)


def solution(
    equations: Sequence[Equation], size: int, explicit: bool
) -> tuple[Any, Callable[[], list[Sides]]]:
    """The sought function's coordinates, and the surplus. A small system has an `explicit` inverse.

    Too many equations are met in the sense of least squares, which is exactly if they agree.
    """
    rows = list(map(sides, equations))
    systems = [each.found for each in rows]
    known = _known_rows(equations, [each.expected for each in rows])
    system, right = concatenate(systems), concatenate(known)
    if explicit and type(system) is Matrix:
        entries = tuple(system.integers.entries())
        coordinates = right.premultiplied(_left_inverse(system.rows, size, entries, system.factor))
    else:
        if not isinstance(system, Matrix):
            raise Mistake("whether these equations are well posed depends on the polygon")
        _check_rank(dense_rank(system), size)
        if system.rows > size:
            system, right = system.transpose() @ system, right.premultiplied(system.transpose())
        coordinates = right.solved(system)

    def surplus() -> list[Sides]:
        is_square = sum(each.rows for each in systems) == size
        return [
            replace(each, found=coordinates.premultiplied(each.found), expected=given)
            for each, given in zip(rows, known, strict=True)
            if not is_square
        ]

    return coordinates, surplus


@lru_cache(256)
def _left_inverse(rows: int, size: int, entries: tuple[fmpz, ...], factor: fmpq) -> Matrix:
    system = Matrix(fmpz_mat(rows, size, list(entries)), factor)
    _check_rank(dense_rank(system), size)
    if rows == size:
        return system.inverse
    return (system.transpose() @ system).inverse @ system.transpose()


def _known_rows(equations: Sequence[Equation], values: Sequence[L]) -> list[L]:
    """The right-hand sides. A zero takes its columns from one that has the unknowns."""
    some = next(v for v, e in zip(values, equations, strict=True) if not e.is_homogeneous)
    return [
        some.premultiplied(Matrix.sparse(value.rows, some.rows)) if e.is_homogeneous else value
        for value, e in zip(values, equations, strict=True)
    ]


def _check_rank(rank: int, size: int) -> None:
    if rank < size:
        raise Mistake(
            f"the equations are ill posed: they fix {rank} of the {size} coefficients of the"
            " sought function"
        )


def _moments_against(side: Side) -> Basis | None:
    tests = side._moments_against if isinstance(side, Integral) else None
    return None if tests is None else tests._basis


@lru_cache(256)
def _lies_in(tests: Basis, target: Basis) -> bool:
    return target.coordinates(tests.fields) is not None


def _as(field: Field, role: Role) -> Field:
    """The sides of an equation may be linear in different things."""
    return Field(field._parts, role, field._site, field._power)
