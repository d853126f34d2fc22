"""The WHERE of a support: named curves and comparisons, such as `wall or (y=0 and x<0.5)`."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from math import prod
from typing import NamedTuple

import numpy as np

from ddrcheck.geometry.mesh.places import whereabouts
from ddrcheck.runtime.errors import InputError, quoted
from ddrcheck.runtime.limits import MAX_DEPTH, MAX_FORMULA_LENGTH
from ddrcheck.solver.element.arrays import Mask
from ddrcheck.solver.problem.selectors import RELATION, Curve, Relation, Segments, relations

_OR, _AND = r"\bor\b|\|\|?", r"\band\b|&&?|,"
_MOST_ALTERNATIVES = 500
_MOST_NAMES = 20
_ONLY_EDGES = "only whole edges of the boundary can be supported, and no column or inner wall"


class _Alternative(NamedTuple):
    """Terms that must all hold. `branches` are the parts of the text between `or`s that it uses."""

    terms: tuple[Curve | Relation, ...]
    branches: tuple["_Branch", ...] = ()

    def holds(self, edges: Segments) -> Mask:
        return np.asarray(np.all([term.holds(edges) for term in self.terms], axis=0))


class _Branch:
    """Two branches with the same text are still two."""

    def __init__(self, text: str) -> None:
        self.text = text.strip()


class Region:
    """Terms joined by `and` (or a comma) and by `or`, with parentheses, and multiplied out."""

    def __init__(
        self, text: str, curves: Mapping[str, Sequence[Sequence[Sequence[float]]]]
    ) -> None:
        if len(text) > MAX_FORMULA_LENGTH:
            raise InputError(
                f"{len(text)} characters are more than the limit of {MAX_FORMULA_LENGTH}"
            )
        self._curves = curves
        self._alternatives = self._parsed(text, depth=0)

    def select(self, boundary: Segments) -> Mask:
        """The edges on which it holds. Refuses a part that asks for something else."""
        found = [alternative.holds(boundary) for alternative in self._alternatives]
        for alternative in self._alternatives:
            _check_on_boundary(alternative, boundary)
        taking = [each for each, mask in zip(self._alternatives, found, strict=True) if mask.any()]
        used = {branch for each in taking for branch in each.branches}
        idle = [b for each in self._alternatives for b in each.branches if b not in used]
        if idle or not taking:
            (left, bottom), (right, top) = boundary.ends.min((0, 1)), boundary.ends.max((0, 1))
            raise InputError(
                f"{f'its part {quoted(idle[0].text)}' if taking else 'it'} matches no whole edge of"
                f" the boundary, which spans {left:g} ≤ x ≤ {right:g} and {bottom:g} ≤ y ≤ {top:g};"
                f" {_ONLY_EDGES}"
            )
        return np.asarray(np.any(found, axis=0))

    def holds(self, edges: Segments) -> Mask:
        """On which edges it holds from end to end."""
        return np.asarray(np.any([each.holds(edges) for each in self._alternatives], axis=0))

    def holds_in_part(self, edges: Segments) -> Mask:
        """On which edges it holds over some length."""
        found = [
            np.all([term.holds_along(edges) for term in each.terms], axis=0).any(axis=1)
            for each in self._alternatives
        ]
        return np.asarray(np.any(found, axis=0))

    def runs_through(self, edges: Segments) -> Mask:
        """Which edges lie on the line of one of its equations, or cross it."""
        found = np.zeros(len(edges.ends), bool)
        for terms, _ in self._alternatives:
            for line in terms:
                if isinstance(line, Relation) and line.sign == "=":
                    met = np.flatnonzero(line.meets(edges))
                    there = Segments(edges.ends[met], edges.tolerances[met])
                    others = [term.holds(there) for term in terms if term is not line]
                    found[met] |= np.all(others, axis=0)
        return found

    def _parsed(self, text: str, depth: int) -> list[_Alternative]:
        text = text.strip()
        if (name := text if text in self._curves else text.strip("\"'")) in self._curves:
            return [_Alternative((Curve(name, self._curves[name]),))]
        if depth > MAX_DEPTH:
            raise InputError(f"the nesting is deeper than the limit of {MAX_DEPTH}")
        if len(parts := list(_split(text, _OR))) > 1:
            return [
                _Alternative(terms, (branch, *branches))
                for branch in map(_Branch, parts)
                for terms, branches in self._parsed(branch.text, depth)
            ]
        if len(parts := list(_split(text, _AND))) > 1:
            factors = [self._parsed(part, depth) for part in parts]
            if prod(map(len, factors)) > _MOST_ALTERNATIVES:
                raise InputError(f"multiplied out, it has over {_MOST_ALTERNATIVES} alternatives")
            return [
                _Alternative(
                    tuple(term for each in choice for term in each.terms),
                    tuple(branch for each in choice for branch in each.branches),
                )
                for choice in product(*factors)
            ]
        if len(list(_split(text, RELATION))) > 1:
            return [_Alternative(relations(text))]
        if text.count("(") != text.count(")"):
            raise InputError(f"the parentheses in {quoted(text)} do not match")
        if text.startswith("(") and text.endswith(")"):
            return self._parsed(text[1:-1], depth + 1)
        names = ", ".join(map(quoted, list(self._curves)[:_MOST_NAMES])) or "none"
        raise InputError(
            f"{quoted(text)} is not a condition such as y=1 or x<0.5, nor one of the mesh's"
            f" labels or physical curves: {names}{', …' * (len(self._curves) > _MOST_NAMES)}"
        )


def _check_on_boundary(alternative: _Alternative, boundary: Segments) -> None:
    """Refuse the part of a named curve that is asked for, and is no edge of the boundary."""
    for curve in alternative.terms:
        if isinstance(curve, Curve) and len(ends := curve.without(boundary)):
            stray = alternative.holds(Segments(ends, np.full(len(ends), boundary.tolerances.min())))
            if stray.any():
                lacks = "leaves" if curve.holds(boundary).any() else "has no edge on"
                raise InputError(
                    f"the curve {quoted(curve.name)} {lacks} the boundary: it runs"
                    f" {whereabouts(ends[stray])}; {_ONLY_EDGES}"
                )


def _split(text: str, separator: str) -> Iterator[str]:
    """At the separators that are outside all parentheses and quoted names."""
    start = depth = 0
    for found in re.finditer(rf"\"[^\"]*\"|'[^']*'|[()]|(?P<cut>{separator})", text, re.I):
        depth += (found[0] == "(") - (found[0] == ")")
        if found["cut"] and not depth:
            yield text[start : found.start()]
            start = found.end()
    yield text[start:]
