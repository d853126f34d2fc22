"""Further claims: functions of T that yield equations, which must hold on whole bases."""

import inspect
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeVar, overload

from ddrcheck.define.elements import Evaluation
from ddrcheck.define.fields import (
    CELL,
    Equation,
    Equations,
    Field,
    Role,
    check_roles,
    described,
    shaped,
)
from ddrcheck.define.places import Cell
from ddrcheck.define.polynomials import Polynomials, as_polynomials
from ddrcheck.define.solving import sides, yielded
from ddrcheck.define.unknowns import Space
from ddrcheck.discrete.families import Family, Reconstruction, Sides
from ddrcheck.discrete.interface import Setting, Statement
from ddrcheck.discrete.verdict import Failure
from ddrcheck.runtime.mistakes import Line, Mistake, blamed

_Space = TypeVar("_Space", bound=Space)


@overload
def every(space: Polynomials, T: Cell) -> Field: ...
@overload
def every(space: type[_Space], T: Cell) -> _Space: ...
def every(space: Polynomials | type[Space], T: Cell) -> Field | Space:
    """In a claim, stands for every element of a discrete space, or for every polynomial."""
    if not isinstance(space, type):
        family = T._setting.fields(as_polynomials(space)._basis(T.k))
        return Field(family.fields, Role("the unknowns", family=family))
    family = T._setting.every(_name(space, T))
    element = _element(family.reconstruction)
    element._role.family = family
    return element


def interpolate(space: type[_Space], field: Field, T: Cell) -> _Space:
    """In a claim, the interpolate of a field on the cell."""
    name, setting = _name(space, T), T._setting
    if shaped(field, setting.complex.space[name].entries)._site != CELL:
        raise Mistake("only a field on the cell can be interpolated")
    element = _element(setting.reconstruct(name, setting.spaces[name].interpolate(field._parts)))
    element._role = field._role
    assert isinstance(element, space)
    return element


def image(element: Space, space: type[_Space]) -> _Space:
    """In a claim, an element's image in the next `space`, under the operator of the sequence."""
    T = element._cell
    name, setting, complex = _name(space, T), T._setting, T._setting.complex
    position = complex.space_names.index(element._space.name)
    if complex.space_names[position + 1 : position + 2] != (name,):
        raise Mistake(f"{name} does not follow {element._space.name} in the sequence")
    source = setting.reconstruct(element._space.name, element._blocks)
    result = _element(setting.reconstruct(name, setting.rows(complex.sequence[position], source)))
    result._role = element._role
    assert isinstance(result, space)
    return result


def statement(function: Callable[[Cell], Equations]) -> Statement:
    if not inspect.isfunction(function) or not function.__name__.isidentifier():
        raise Mistake(f"a claim is a named function of T, not {described(function)}")
    summary = " ".join((inspect.getdoc(function) or "").partition("\n\n")[0].split())
    text = summary.rstrip(".") or function.__name__
    return Statement(function.__name__, text, partial(_checked, function))


def _checked(function: Callable[[Cell], Equations], setting: Setting) -> int | Failure:
    """How many equations were checked, or the first that is false."""
    with blamed(Line(function.__code__.co_filename, function.__code__.co_firstlineno)):
        stated = [(_compared(*each), each[1]) for each in yielded(function(Cell(setting)))]
        if not stated:
            raise Mistake(f"the claim {function.__name__} yields nothing at k = {setting.k}")
    for compared, line in stated:
        reason = f"what line {line.number} of {Path(line.file).name} states is false"
        if isinstance(compared, bool):
            failure = None if compared else Failure(reason)
        else:
            failure = compared[0].difference(reason, [compared[1]])
        if failure:
            return failure
    return len(stated)


def _compared(equation: Equation | bool, line: Line) -> tuple[Family, Sides] | bool:
    if isinstance(equation, bool):
        return equation
    with blamed(line):
        check_roles(equation.left._role, equation.right._role)
        if not (family := equation.left._role.family):
            raise Mistake("an equation of a claim must be about every(…) element or field")
        return family, sides(equation)


def _name(space: type[Space], T: Cell) -> str:
    """A variant's space answers for the one that it was made from."""
    declared = T._setting.complex.spaces
    exact = [each.name for each in declared if each.source is space]
    if names := exact or [each.name for each in declared if issubclass(each.source, space)]:
        return names[0]
    raise Mistake(f"{space.__name__} is not a space of this complex")


def _element(reconstruction: Reconstruction | None) -> Space:
    assert isinstance(reconstruction, Evaluation)
    return reconstruction.element
