"""Conditions in x and y, such as `y=1` or `0.2<x<0.5 and y=0`, that select edges."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import sympy

from ddrcheck.formulas.expressions import MAX_LENGTH, parse_expression
from ddrcheck.formulas.reals import split_at_commas
from ddrcheck.runtime.errors import InputError, quoted
from ddrcheck.solver.element.arrays import Floats, Mask, lengths
from ddrcheck.solver.problem.jets import partial_derivatives

_RELATION = re.compile(r"(<=|>=|==|!=|[<>=≤≥≠])")
_SPELLINGS = {"==": "=", "≤": "<=", "≥": ">=", "≠": "!="}
_STENCIL = np.array([(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1)])
# The middle of a chord may lie this far from its curve, relative to its length: a quarter circle.
_SAG = 0.3


@dataclass(frozen=True)
class _Comparison:
    """`difference` `relation` 0."""

    difference: sympy.Expr
    relation: str

    def holds(self, ends: Floats, tolerances: Floats) -> Mask:
        middles = ends.mean(axis=1)
        (first, first_on), (last, last_on), (middle, middle_on) = (
            self._at(points, tolerances) for points in (ends[:, 0], ends[:, 1], middles)
        )
        sag = _SAG * lengths(ends[:, 1] - ends[:, 0])
        equal = first_on & last_on & self._at(middles, sag)[1]
        if self.relation in ("=", "!="):
            return equal if self.relation == "=" else ~equal
        sign = 1 if ">" in self.relation else -1
        within = ((sign * first > 0) | first_on) & ((sign * last > 0) | last_on)
        within &= (sign * middle > 0) | middle_on
        return within | equal if "=" in self.relation else within & ~equal

    def _at(self, points: Floats, tolerances: Floats) -> tuple[Floats, Mask]:
        """The values, and whether a step of the tolerance changes them by as much."""
        around = points[:, None] + tolerances[:, None, None] * _STENCIL
        values = partial_derivatives(self.difference, around, 0)[0]
        with np.errstate(invalid="ignore"):
            changes = np.abs(values - values[:, :1])
        reach = np.where(np.isfinite(changes), changes, 0).max(axis=1)
        return values[:, 0], np.abs(values[:, 0]) <= reach


class Region:
    """Comparisons joined by `and` (or a comma), and such groups joined by `or`."""

    def __init__(self, text: str) -> None:
        if len(text) > MAX_LENGTH:
            raise InputError(f"{len(text)} characters are more than the limit of {MAX_LENGTH}")
        self._alternatives = [
            [
                comparison
                for part in re.split(r"\band\b|&&?", alternative)
                for chain in split_at_commas(part)
                for comparison in _comparisons(chain)
            ]
            for alternative in re.split(r"\bor\b|\|\|?", text)
        ]

    def holds(self, ends: Floats, tolerances: Floats) -> Mask:
        """For which edges (edge, end, 2) it holds all along, if each end may be a little off."""
        found = [
            np.all([comparison.holds(ends, tolerances) for comparison in comparisons], axis=0)
            for comparisons in self._alternatives
        ]
        return np.asarray(np.any(found, axis=0))


def is_condition(text: str) -> bool:
    return bool(_RELATION.search(text))


def _comparisons(chain: str) -> list[_Comparison]:
    if len(parts := _RELATION.split(chain)) == 1:
        raise InputError(f"{quoted(chain.strip())} is not a condition such as y=1 or x<0.5")
    sides = [parse_expression(side.strip()) for side in parts[::2]]
    return [
        _Comparison(
            sympy.Add(left, sympy.Mul(-1, right, evaluate=False), evaluate=False),
            _SPELLINGS.get(relation, relation),
        )
        for (left, right), relation in zip(pairwise(sides), parts[1::2], strict=True)
    ]
