"""How much precision a computation in monomials may lose on a cell."""

from flint import fmpq

from ddrcheck.algebra.matrices.matrix import rational
from ddrcheck.algebra.polynomials.cell import ExactCell


def bits_at_risk(cell: ExactCell, degree: int) -> int:
    """An estimate from the cell's thinness, size, shortest edge and distance from the origin."""
    reach = _reach(cell)
    offset = rational(cell.center[0] ** 2 + cell.center[1] ** 2) + reach
    shortest = min(edge.length_squared for edge in cell.edges)
    size = max(_log2(reach), _log2(1 / reach))
    return (
        (degree + 1) * (4 * _thinness(cell) + size)
        + 3 * _log2(4 * reach / shortest)
        + _log2(offset / reach)
    )


def bits_lost_in_norm(cell: ExactCell, degree: int) -> int:
    """What the operators lose relative to their norms, between orthonormal bases.

    Floating point is indifferent to the cell's size, and what remains is the condition number of
    the monomials' Gram matrix.
    """
    reach, shortest = _reach(cell), min(edge.length_squared for edge in cell.edges)
    return 2 * degree * (_thinness(cell) - 1) + max(0, _log2(reach / shortest) - 8)


def _reach(cell: ExactCell) -> fmpq:
    return max(x**2 + y**2 for x, y in cell.points)


def _thinness(cell: ExactCell) -> int:
    return _log2(8 * _reach(cell) / rational(cell.polygon.area))


def _log2(number: fmpq) -> int:
    return max(1, int(number.p.bit_length() - number.q.bit_length()) + 1)
