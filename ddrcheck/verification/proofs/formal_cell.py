"""A cell known only by two of its sides, whose ends are symbols.

Whatever the library computes on a cell is a sum with one term for each side: a cell integral too,
as that over the triangle between x_T and the side. Here the sum has two terms, one for an edge
that runs along the boundary and one for an edge that runs against it. If it is Φ(end) − Φ(start)
on both, for one Φ that knows nothing but a vertex, then it is zero around every closed boundary.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from types import SimpleNamespace
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.algebra.polynomials.edge import ExactEdge
from ddrcheck.algebra.polynomials.polynomial import exponents
from ddrcheck.verification.proofs.symbolic import Entry, Symbolic

# Edge 0 leads from a to a + d, and edge 1 from b to b + e. r0 and r1 stand for 1 / |E|².
GEOMETRY = ("r0", "r1", "a1", "a2", "d1", "d2", "b1", "b2", "e1", "e2")
# A whole basis is one column: the n-th unknown at a place is that place's marker to the power n.
MARKERS = ("cell0", "edge0", "edge1", "vertex0", "vertex1", "vertex2", "vertex3")
RING = fmpq_mpoly_ctx.get((*GEOMETRY, *MARKERS), "lex")
SYMBOLS: dict[str, fmpq_mpoly] = dict(zip(RING.names(), RING.gens(), strict=True))
ZERO = RING.constant(0)

TWO_SIDES: Any = SimpleNamespace(
    center=(Fraction(0), Fraction(0)), boundary=((0, 1), (2, 3)), edges=((0, 1), (3, 2))
)
# Two sides whose triangles are both positive, so that their Gram matrix is definite.
_SAMPLE: dict[str | int, int] = dict(zip(GEOMETRY, (1, 1, 1, 0, 0, 1, -1, 0, 0, 1), strict=True))


class SymbolicEdge(ExactEdge):
    """The library's edge, with its two pieces of arithmetic redone on symbols."""

    @cached_property
    def per_length_squared(self) -> Any:
        return SYMBOLS[f"r{self.index}"]

    def _trace(self, degree: int) -> Any:
        lines: dict[tuple[int, ...], list[fmpq_mpoly]] = {
            (0, 0): [RING.constant(1), *[ZERO] * degree]
        }
        for a, b in exponents(degree)[1:]:
            axis, line = (0, lines[a - 1, b]) if a else (1, lines[a, b - 1])
            shifted = zip(line, [ZERO, *line], strict=False)
            lines[a, b] = [self.start[axis] * c + self.d[axis] * lower for c, lower in shifted]
        return Symbolic([lines[powers] for powers in exponents(degree)], degree + 1).transpose()


class FormalCell(ExactCell):
    """Its edges and their orientations come from the library's own constructor."""

    edge_type = SymbolicEdge
    is_whole = False

    def _centred_points(self) -> list[Any]:
        a1, a2, d1, d2, b1, b2, e1, e2 = (SYMBOLS[name] for name in GEOMETRY[2:])
        return [(a1, a2), (a1 + d1, a2 + d2), (b1 + e1, b2 + e2), (b1, b2)]

    def powers(self, vertex: int, degree: int) -> Any:
        x, y = self.points[vertex]
        return Symbolic.column([x**a * y**b for a, b in exponents(degree)]).transpose()

    def gram(self, row_degree: int, column_degree: int) -> Any:
        rows, columns = exponents(row_degree), exponents(column_degree)
        integrals = self._fan_integrals(row_degree + column_degree)
        table = [[integrals[a + c, b + d] for c, d in columns] for a, b in rows]
        return Symbolic(table, len(columns))

    def reduced(self, value: Entry) -> fmpq_mpoly:
        """The one form that all expressions equal to this have, given that r |E|² = 1."""
        value += ZERO
        for edge in self.edges:
            value %= edge.per_length_squared * edge.length_squared - 1
        return value

    def around(self, value: Entry) -> fmpq_mpoly:
        """What is left of a sum over the sides, once the terms that telescope are taken away."""
        value = self.reduced(value)
        kept = ("d1", "d2", "vertex1", "cell0")
        potential = value.subs({name: 0 for name in SYMBOLS if name not in kept})
        for start, end in self.polygon.boundary if potential else ():
            value -= self._at(potential, end) - self._at(potential, start)
        return value

    def solution(self, gram: Symbolic, right: Symbolic) -> Symbolic | None:
        """The X, the same on every cell, with gram @ X = right around every boundary."""
        right = right.mapped(self.around)
        if right.is_zero():
            return right
        sample = gram.mapped(lambda entry: _sampled(entry)(*[0] * len(SYMBOLS)))
        inverse = sample.rationals().inv()
        guess = Symbolic(inverse.tolist(), gram.rows) @ right.mapped(_sampled)
        if any(markers(entry) - {"cell0"} for row in guess.table for entry in row):
            return None
        return guess if (gram @ guess - right).mapped(self.around).is_zero() else None

    def _at(self, potential: fmpq_mpoly, vertex: int) -> fmpq_mpoly:
        (x, y), marker = self.points[vertex], SYMBOLS[f"vertex{vertex}"]
        replaced = {"d1": ZERO + x, "d2": ZERO + y, "vertex1": marker}
        return potential.compose(*(SYMBOLS | replaced).values())

    def _fan_integrals(self, degree: int) -> dict[tuple[int, ...], fmpq_mpoly]:
        """On (x_T, p, q), a monomial of degree n has (p × q) / (n + 2) times its mean on pq."""
        known: dict[tuple[int, ...], fmpq_mpoly] = vars(self).setdefault("_known", {})
        if len(known) < len(exponents(degree)):
            known |= dict.fromkeys(exponents(degree), ZERO)
            mean = Symbolic([[fmpq(1, j + 1) for j in range(degree + 1)]], degree + 1)
            for edge, (i, j) in zip(self.edges, self.polygon.boundary, strict=True):
                p, q = self.points[i], self.points[j]
                cross, (means,) = p[0] * q[1] - p[1] * q[0], (mean @ edge.trace(degree)).table
                for powers, value in zip(exponents(degree), means, strict=True):
                    known[powers] += cross * value / (sum(powers) + 2)
        return known


def markers(value: Entry) -> set[str]:
    """The places whose unknowns occur in a value."""
    degrees = dict(zip(SYMBOLS, (ZERO + value).degrees(), strict=True))
    return {name for name in MARKERS if degrees[name] > 0}


def coefficients(value: Entry, marker: str, count: int) -> Sequence[fmpq_mpoly]:
    """The factors of the first unknowns at a place, in a value."""
    position = list(SYMBOLS).index(marker)
    terms: list[dict[tuple[int, ...], fmpq]] = [{} for _ in range(count + 1)]
    for powers, factor in (ZERO + value).terms():
        terms[powers[position]][*powers[:position], 0, *powers[position + 1 :]] = factor
    return [RING.from_dict(each) for each in terms[1:]]


def _sampled(value: Entry) -> fmpq_mpoly:
    return (ZERO + value).subs(_SAMPLE)
