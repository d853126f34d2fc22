"""How much precision a computation in monomials may lose on a cell."""

from flint import fmpq

from ddrcheck.algebra.matrices.matrix import rational
from ddrcheck.algebra.polynomials.cell import ExactCell


def bits_at_risk(cell: ExactCell, degree: int) -> int:
    """An estimate from the cell's thinness, size, shortest edge and distance from the origin."""
    reach = max(x**2 + y**2 for x, y in cell.points)
    offset = rational(cell.center[0] ** 2 + cell.center[1] ** 2) + reach
    shortest = min(edge.length_squared for edge in cell.edges)
    thinness = _log2(8 * reach / rational(cell.polygon.area))
    size = max(_log2(reach), _log2(1 / reach))
    return (
        (degree + 1) * (4 * thinness + size)
        + 3 * _log2(4 * reach / shortest)
        + _log2(offset / reach)
    )


def _log2(number: fmpq) -> int:
    return max(1, int(number.p.bit_length() - number.q.bit_length()) + 1)
