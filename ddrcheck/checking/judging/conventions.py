"""What a code's own conventions mean for the messages. None of this changes a verdict."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ddrcheck.checking.judging.results import Check
from ddrcheck.checking.judging.standard import Standard
from ddrcheck.checking.snapshots.conventions import lone_triangle
from ddrcheck.checking.snapshots.description import Description
from ddrcheck.checking.snapshots.versions import CELL_CONVENTIONS, MESH_CONVENTIONS
from ddrcheck.runtime.errors import InputError

if TYPE_CHECKING:
    from ddrcheck.checking.snapshots.meshes.mesh_description import MeshDescription

# The checks again, with these values of a key.
Declaring = Callable[[str, Mapping[str, float | str]], Sequence[Check]]
# A check, a key that it might have declared, and the value.
Guess = tuple[str, str, float | str]
_MEANINGS = {
    "triangle": "only one triangle is given",
    "sigma_sign": "solution.{moments} has the wrong sign, by the paper's convention",
    "stabilisation": "it solves the problem with your own product",
}

# The words that numbers follow. Messages on bad input already count unknowns as the file does.
_PLACES = "cells?|edges?|vertex|vertices|left out:|clockwise"
_PLACES_AND_UNKNOWNS = f"{_PLACES}|unknowns?|rows?|columns?"
# One list of numbers, or two in brackets. A last number that counts those left out is not one.
_NUMBERS = r" (?:\[|(?<=clockwise )\()?\d+(?:(?:, | and | to |\] and \[)\d+\b(?! more))*"


def first_shown(data: object) -> int:
    """The number that a snapshot, valid or not, wants for the first cell, edge or vertex."""
    keys = data if isinstance(data, dict) else {}
    shown = keys.get("first_shown")
    return int((keys.get("first_index") if shown is None else shown) == 1)


def from_one(text: str, words: str = _PLACES_AND_UNKNOWNS) -> str:
    """A message whose cells, edges, vertices and unknowns count from 1."""

    def raised(match: re.Match[str]) -> str:
        return re.sub(r"\d+", lambda number: str(int(number[0]) + 1), match[0])

    return re.sub(rf"\b(?:{words}){_NUMBERS}|\[[\d, ]+\] is not a side", raised, text)


@contextmanager
def counting_from(first: int) -> Iterator[None]:
    """Messages on bad input count cells, edges and vertices from `first`."""
    try:
        yield
    except InputError as error:
        if not first:
            raise
        raise InputError(from_one(str(error), _PLACES)) from None


def shown_from_one(check: Check) -> Check:
    return replace(
        check,
        places=tuple(replace(place, first_shown=1) for place in check.places),
        notes=tuple(map(from_one, check.notes)),
        unexercised=tuple(map(from_one, check.unexercised)),
    )


def with_conventions(
    checks: Sequence[Check],
    given: Description | MeshDescription,
    standard: Standard,
    trial: Declaring,
) -> list[Check]:
    """Name a key with which a failing check no longer fails."""
    by_name = {check.name: check for check in checks}
    if isinstance(given, Description):
        guesses, needed = _cell_guesses(given), CELL_CONVENTIONS
    else:
        guesses, needed = _mesh_guesses(given, checks), MESH_CONVENTIONS
    version = f', and write "version": {needed}' * (given.version < needed)
    for name, key, value in guesses:
        if (check := by_name[name]).status != "fail":
            continue
        if any(
            again.name == name and again.status != "fail" for again in trial(key, {name: value})
        ):
            path = name if name == "solution" else f"operators.{name}"
            note = f'if that is meant, add "{key}": {json.dumps(value)} to {path}{version}'
            meaning = _MEANINGS[key].format(moments=given.complex.space_names[-2])
            by_name[name] = replace(check, notes=(meaning, note))
            standard.patterned.add(name)
    return list(by_name.values())


def _cell_guesses(given: Description) -> Iterator[Guess]:
    for name, operator in given.operators.items():
        if operator.weighting:
            (table,) = operator.matrices
            is_set = np.reshape([entry != 0 for entry in table.entries], (table.rows, table.rows))
            if triangle := lone_triangle(*np.nonzero(is_set)):
                yield name, "triangle", triangle


def _mesh_guesses(given: MeshDescription, checks: Sequence[Check]) -> Iterator[Guess]:
    for name, operator in given.operators.items():
        is_set = operator.values != 0
        triangle = lone_triangle(operator.rows[is_set], operator.columns[is_set])
        if operator.weighting and triangle:
            yield name, "triangle", triangle
    if not (given.problem and given.complex.scheme):
        return
    # The other sign is off by twice the size of σ.
    if any(check.name == "solution" and 1.9 < (check.error or 0) < 2.1 for check in checks):
        yield "solution", "sigma_sign", -given.sigma_sign
    product = given.operators.get(given.complex.scheme.product)
    theirs, ours = product and product.weighting, given.problem.weighting
    if theirs and theirs.is_free and not ours.is_free and theirs.parameters == ours.parameters:
        yield "solution", "stabilisation", "any"
