"""Proved ranks.

A rank modulo a prime is a lower bound. When it meets an upper bound that the caller has proved,
it is the rank. When no prime does, the rank is computed over ℚ. Luck affects the time alone.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from contextlib import suppress

from ddrcheck.algebra.matrices.batches import across, agreed
from ddrcheck.algebra.matrices.blocks import BlockRow
from ddrcheck.algebra.matrices.elimination import sparse_rank
from ddrcheck.algebra.matrices.linear import Key
from ddrcheck.algebra.matrices.matrix import Matrix

# FLINT is fastest with a short modulus.
PRIMES = (2**29 - 3, 2**61 - 1)


def dense_rank(matrix: Matrix) -> int:
    """The rank of a matrix that is likely to have full rank."""
    return agreed(across(lambda members: _dense_rank(*members), [matrix]))


def _dense_rank(matrix: Matrix) -> int:
    full = min(matrix.rows, matrix.columns)
    for prime in PRIMES:
        with suppress(ZeroDivisionError):
            if matrix.residues(prime).rank() == full:
                return full
    return matrix.integers.rank()


def proved_rank(
    rows: Collection[BlockRow[Key]], at_most: int, likely_enough: Iterable[BlockRow[Key]] = ()
) -> int:
    """The rank of a sparse matrix, given a proved upper bound.

    `likely_enough` is a subset of the rows that may reach the bound alone, and is tried first.
    """
    for attempt, prime in [(likely_enough, PRIMES[0]), *((rows, prime) for prime in PRIMES)]:
        if (at_least := sparse_rank(attempt, prime)) > at_most:
            raise ArithmeticError(f"the rank is at least {at_least}, above its bound {at_most}")
        if at_least == at_most:
            return at_most
    return sparse_rank(rows, None)


def transposed(rows: Iterable[BlockRow[Key]]) -> list[BlockRow[int]]:
    """The transpose, whose blocks of columns are numbered like the rows."""
    columns: dict[Key, dict[int, Matrix]] = defaultdict(dict)
    for number, row in enumerate(rows):
        for key, block in row.resolved().blocks.items():
            columns[key][number] = block.transpose()
    return [BlockRow(next(iter(blocks.values())).rows, blocks) for blocks in columns.values()]
