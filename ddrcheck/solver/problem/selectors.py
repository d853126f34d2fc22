"""The terms of a WHERE, each of which selects edges: a named curve, or a relation in x and y."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ddrcheck.solver.element.arrays import Floats, Mask, lengths

if TYPE_CHECKING:
    import sympy

RELATION = r"<=|>=|==|!=|[<>=≤≥≠]"
_SPELLINGS = {"==": "=", "≤": "<=", "≥": ">=", "≠": "!="}
_STENCIL = np.array([(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1)])
# The middle of a chord may lie this far from its curve, relative to its length: a quarter circle.
_SAG = 0.3
# Where an edge is sampled. Less than a hundredth of it, at an end, is not missed.
_ALONG = np.linspace(0.01, 0.99, 50)[:, None]


class Segments(NamedTuple):
    """Edges (edge, end, 2), and by how much the ends of each may be off."""

    ends: Floats
    tolerances: Floats


class Curve:
    """A mesh has no two equal vertices, so a segment is an edge if its ends are equal to its."""

    def __init__(self, name: str, segments: Sequence[Sequence[Sequence[float]]]) -> None:
        ends = np.array(segments, float).reshape(-1, 2, 2)
        # Welding may have shrunk a segment to a point.
        self.name, self._ends = name, ends[(ends[:, 0] != ends[:, 1]).any(axis=1)]

    def holds(self, edges: Segments) -> Mask:
        return _among(edges.ends, self._ends)

    def holds_along(self, edges: Segments) -> Mask:
        return np.repeat(self.holds(edges)[:, None], len(_ALONG), axis=1)

    def without(self, edges: Segments) -> Floats:
        """Its segments that are none of the edges."""
        return np.compress(~_among(self._ends, edges.ends), self._ends, axis=0)


@dataclass(frozen=True)
class Relation:
    """`difference` `sign` 0."""

    difference: "sympy.Expr"
    sign: str

    def holds(self, edges: Segments) -> Mask:
        """On which edges it holds from end to end."""
        ends, tolerances = edges
        first, last, middle = self._sides(_ends_and_middle(ends), tolerances).T
        sag = _SAG * lengths(ends[:, 1] - ends[:, 0])
        equal = (first == 0) & (last == 0) & (self._sides(ends.mean(1)[:, None], sag)[:, 0] == 0)
        if self.sign in ("=", "!="):
            return np.asarray(equal if self.sign == "=" else ~equal)
        within = np.all(self._wanted * np.array([first, last, middle]) >= 0, axis=0)
        return np.asarray(within | equal if "=" in self.sign else within & ~equal)

    def holds_along(self, edges: Segments) -> Mask:
        """At which samples (edge, sample) it holds."""
        ends, tolerances = edges
        found = np.repeat(self.holds(edges)[:, None], len(_ALONG), axis=1)
        if self.sign not in ("=", "!="):
            sides = self._sides(ends[:, :1] + _ALONG * (ends[:, 1:] - ends[:, :1]), tolerances)
            # A chord strays from the curve that it stands for, and that is no part of it.
            is_chord = Relation(self.difference, "=").holds(edges)
            found |= (sides == self._wanted) & ~is_chord[:, None]
        return found

    def meets(self, edges: Segments) -> Mask:
        """Which edges lie where the difference is zero, or cross there."""
        sides = self._sides(_ends_and_middle(edges.ends), edges.tolerances)
        return np.asarray((sides == 0).all(axis=1) | (sides[:, 0] * sides[:, 1] < 0))

    @property
    def _wanted(self) -> int:
        return 1 if ">" in self.sign else -1

    def _sides(self, points: Floats, tolerances: Floats) -> Floats:
        """The sign at points (edge, point, 2); 0 if a step of the tolerance changes it as much."""
        from ddrcheck.solver.problem.jets import partial_derivatives

        around = points[:, :, None] + tolerances[:, None, None, None] * _STENCIL
        values = partial_derivatives(self.difference, around, 0)[0]
        with np.errstate(invalid="ignore"):
            changes = np.abs(values - values[..., :1])
        reach = np.where(np.isfinite(changes), changes, 0).max(axis=-1)
        return np.where(np.abs(values[..., 0]) <= reach, 0, np.sign(values[..., 0]))


def relations(chain: str) -> tuple[Relation, ...]:
    """Those of a chain such as `0<x<1`."""
    import sympy

    from ddrcheck.formulas.expressions import parse_expression

    parts = re.split(f"({RELATION})", chain)
    sides = [parse_expression(side.strip()) for side in parts[::2]]
    return tuple(
        Relation(
            sympy.Add(left, sympy.Mul(-1, right, evaluate=False), evaluate=False),
            _SPELLINGS.get(sign, sign),
        )
        for (left, right), sign in zip(pairwise(sides), parts[1::2], strict=True)
    )


def _ends_and_middle(ends: Floats) -> Floats:
    return np.concatenate([ends, ends.mean(axis=1, keepdims=True)], axis=1)


def _among(ends: Floats, others: Floats) -> Mask:
    def keys(segments: Floats) -> list[tuple[complex, ...]]:
        return list(map(tuple, np.sort(segments @ [1, 1j], axis=1).tolist()))

    known = set(keys(others))
    return np.array([key in known for key in keys(ends)], bool)
