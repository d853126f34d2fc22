"""Polynomials and their values at sample points, in both directions."""

import math
from collections.abc import Mapping, Sequence

from flint import arb, arb_mat, fmpq

from ddrcheck.algebra.matrices.approximate import Approximate
from ddrcheck.algebra.matrices.linear import split
from ddrcheck.algebra.polynomials import interval
from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.algebra.polynomials.polynomial import exponents
from ddrcheck.discrete.frames import Frame
from ddrcheck.discrete.spaces import Block
from ddrcheck.runtime.errors import InputError


class Sampler:
    """`points` has the cell's, relative to x_T, and the edges' values of s."""

    def __init__(
        self, cell: ExactCell, points: Mapping[str, Sequence[Sequence[fmpq]]], bits: int
    ) -> None:
        self._cell, self._points, self._bits = cell, points, bits
        self._vandermondes: dict[tuple[str, int], Approximate] = {}
        # How much the fit may magnify the rounding of the samples, by kind of point.
        self.magnification = dict.fromkeys(points, 1.0)

    def orthonormal_values(self, frame: Frame, block: Block) -> Approximate:
        """One column for each function of the frame; rows run over points, components fastest."""
        coefficients = frame.roots[block].inverse()
        if block.entity == "vertex":
            return coefficients
        if block.entity == "cell":
            basis = frame.space.bases[block.component]
            entries, degree = len(basis.fields), basis.degree
            coefficients = coefficients.premultiplied(basis.flat)
        else:
            shape = frame.space.shapes[block.component]
            entries, degree = shape.entries, shape.degree
        vandermonde = self._vandermonde(block.entity, degree)
        values = Approximate.stack([vandermonde @ part for part in split(coefficients, entries)])
        count = vandermonde.rows
        return values.take([i + count * entry for i in range(count) for entry in range(entries)])

    def fit(
        self, frame: Frame, block: Block, samples: Approximate
    ) -> tuple[Approximate, list[float]]:
        """The coordinates of the least-squares fit to each column, and its relative residual."""
        values = self.orthonormal_values(frame, block)
        transposed = values.transpose()
        coordinates = (transposed @ samples).solved(transposed @ values)
        misfits = zip(
            column_norms(values @ coordinates - samples), column_norms(samples), strict=True
        )
        return coordinates, [float(misfit / size) if size > 0 else 0.0 for misfit, size in misfits]

    def _vandermonde(self, entity: str, degree: int) -> Approximate:
        if (entity, degree) not in self._vandermondes:
            points = [[arb(c).mid() for c in point] for point in self._points[entity]]
            powers = exponents(degree, 2 if entity == "cell" else 1)
            if len(points) < len(powers):
                raise InputError(
                    f"{entity}_points: {len(points)} points are too few for polynomials"
                    f" of degree {degree}, which need {len(powers)}"
                )
            entries = (math.prod(map(pow, point, power)) for point in points for power in powers)
            vandermonde = Approximate.listed(len(points), len(powers), entries)
            self._judge(entity, degree, vandermonde)
            self._vandermondes[entity, degree] = vandermonde
        return self._vandermondes[entity, degree]

    def _judge(self, entity: str, degree: int, vandermonde: Approximate) -> None:
        """Compare the sum of squares over the points with the L² norm."""
        mass = (self._cell.gram if entity == "cell" else interval.mass)(degree, degree)
        try:
            ratio = (vandermonde.transpose() @ vandermonde).solved(mass)
            condition = float(abs(ratio.trace() * ratio.inverse().trace()).sqrt()) / mass.rows
        except ZeroDivisionError:
            condition = math.inf
        if not math.log2(condition) < self._bits - 8:
            raise badly_placed(entity, degree)
        self.magnification[entity] = max(self.magnification[entity], condition)


def badly_placed(entity: str, degree: int | None = None) -> InputError:
    polynomials = "the polynomials" if degree is None else f"polynomials of degree {degree}"
    cause = (
        "they lie on or near a curve, or far from the cell"
        if entity == "cell"
        else "they nearly coincide"
    )
    return InputError(f"{entity}_points: badly placed to determine {polynomials}: {cause}")


def diagonal(values: Sequence[arb]) -> Approximate:
    matrix = arb_mat(len(values), len(values))
    for i, value in enumerate(values):
        matrix[i, i] = value
    return Approximate(matrix)


def column_norms(matrix: Approximate) -> list[arb]:
    columns = matrix.transpose().entries.tolist()
    return [
        sum((entry * entry for entry in column), arb(0)).mid().sqrt().mid() for column in columns
    ]
