"""One cell as an export writes it: its polygon, its sample points and orthonormal functions."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from flint import arb, ctx, fmpq

from ddrcheck.algebra.matrices.approximate import Approximate
from ddrcheck.algebra.matrices.matrix import rational
from ddrcheck.checking.snapshots import contents, sample_points
from ddrcheck.checking.snapshots.sampling import Sampler, diagonal
from ddrcheck.discrete.frames import Frame
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.spaces import Block
from ddrcheck.geometry.numbers import exact_text
from ddrcheck.runtime.errors import InputError


def implementation(as_printed: bool) -> str:
    return "ddrcheck reference" + ", printed signs" * as_printed


def lossless(number: Fraction) -> float | str:
    """A JSON number if that is exact, otherwise text."""
    return float(number) if abs(number) < 1e300 and float(number) == number else exact_text(number)


class SampledCell:
    """The points determine polynomials of `degree`. Numbers are doubles, or have `digits`.

    What cancels to nothing is left as noise beyond the `kept_bits`, and is written as zero.
    """

    def __init__(
        self, local: LocalComplex, degree: int, digits: int | None = None, *, kept_bits: int
    ) -> None:
        self.local, self.digits, self._noise = local, digits, 2.0**-kept_bits
        self.cell_points = sample_points.cell_points(local.polygon, degree)
        self.edge_points = sample_points.edge_points(contents.edge_degree(local.complex, local.k))
        x0, y0 = local.cell.center
        relative: dict[str, list[tuple[fmpq, ...]]] = {
            "cell": [(rational(x - x0), rational(y - y0)) for x, y in self.cell_points],
            "edge": [(rational(Fraction(s)),) for s in self.edge_points],
        }
        self.sampler = Sampler(local.cell, relative, ctx.prec)

    def geometry(self) -> dict[str, object]:
        polygon = self.local.polygon
        return {
            "vertices": [list(map(lossless, vertex)) for vertex in polygon.vertices],
            "edges": [list(edge) for edge in polygon.edges],
            "center": list(map(lossless, self.local.cell.center)),
            "cell_points": [list(map(lossless, point)) for point in self.cell_points],
            "edge_points": self.edge_points,
        }

    def blocks(self, frame: Frame, factors: Sequence[arb] = ()) -> list[dict[str, object]]:
        """The orthonormal basis of a space, with each function times its factor."""
        return [
            {"component": block.component}
            | ({} if block.entity == "cell" else {block.entity: block.number})
            | {"basis": self.functions(frame, block, factors[rows.start : rows.stop])}
            for block, rows in frame.rows.items()
        ]

    def functions(
        self, frame: Frame, block: Block, factors: Sequence[arb] = ()
    ) -> Sequence[object]:
        values = self.sampler.orthonormal_values(frame, block).transpose()
        functions = self.rows(diagonal(factors) @ values if factors else values)
        count = len(self.cell_points if block.entity == "cell" else self.edge_points)
        if block.entity == "vertex":
            return [value if value[1:] else value[0] for value in functions]
        if (entries := len(functions[0]) // count) == 1:
            return functions
        return [[f[i : i + entries] for i in range(0, len(f), entries)] for f in functions]

    def rows(self, matrix: Approximate) -> list[list[float | str]]:
        if self.digits:
            rows = matrix.entries.tolist()
            noise = max(abs(entry) for row in rows for entry in row) * self._noise
            return [
                [str(x.str(self.digits, radius=False)) if abs(x) > noise else 0 for x in row]
                for row in rows
            ]
        sizes = np.abs(doubles := matrix.to_numpy())
        is_kept = sizes > self._noise * sizes.max()
        is_zero = not sizes.any() and all(x.is_zero() for x in matrix.entries.entries())
        if not (is_zero or 1e-300 < sizes[is_kept].min(initial=sizes.max()) <= sizes.max() < 1e300):
            raise InputError("at this size the operators do not fit in doubles; give --digits")
        return [[x or 0 for x in row] for row in np.where(is_kept, doubles, 0).tolist()]
