"""Spaces of polynomial fields on the cell, in the variables x − x_T."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

from ddrcheck.algebra.polynomials.basis import Basis, monomial_basis
from ddrcheck.define.degrees import Degree, as_degree, evaluated
from ddrcheck.define.fields import SHAPES, Field, described, shaped, spanning
from ddrcheck.runtime.mistakes import Mistake, authors_line, blamed


class Polynomials:
    """A space for each k. `a + b` is the sum of two spaces."""

    def __init__(self, span: Callable[[int], Basis]) -> None:
        self._span = span

    def _basis(self, k: int) -> Basis:
        return self._span(k).independent

    def image(self, function: Callable[[Field], Field]) -> Polynomials:
        """Its image under a linear map: `scalars(k + 1).image(curl)` is curl P^{k+1}."""
        line = authors_line()

        def span(k: int) -> Basis:
            with blamed(line):
                field = shaped(function(spanning(self._basis(k), "test functions")))
                if field._known is None:
                    raise Mistake("a space of polynomials must be the same on every cell")
                return field._basis

        return Polynomials(span)

    def __add__(self, other: Polynomials) -> Polynomials:
        other = as_polynomials(other)
        return Polynomials(lambda k: beside(self._span(k), other._span(k)))


def scalars(degree: Degree | int) -> Polynomials:
    """P^degree(T), which is {0} for a negative degree."""
    return _whole(degree, 1)


def vectors(degree: Degree | int) -> Polynomials:
    """P^degree(T; ℝ²)."""
    return _whole(degree, 2)


def tensors(degree: Degree | int) -> Polynomials:
    """P^degree(T; 𝕊), the symmetric tensors."""
    return _whole(degree, 3)


def matrices(degree: Degree | int) -> Polynomials:
    """P^degree(T; ℝ^{2×2})."""
    return _whole(degree, 4)


def as_polynomials(space: object) -> Polynomials:
    if not isinstance(space, Polynomials):
        raise Mistake(f"expected polynomials, such as scalars(k), found {described(space)}")
    return space


@lru_cache(256)
def beside(first: Basis, second: Basis) -> Basis:
    """The fields of one, then those of the other."""
    if len(first.fields) != len(second.fields):
        shapes = (SHAPES[len(basis.fields)] for basis in (first, second))
        raise Mistake("{} does not fit {}".format(*shapes))
    return first | second


def _whole(degree: Degree | int, entries: int) -> Polynomials:
    degree = as_degree(degree)
    return Polynomials(lambda k: monomial_basis(evaluated(degree, k), entries))
