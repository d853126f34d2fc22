"""Proved ranks, definiteness, and systems that are left unsolved."""

import pytest
from flint import fmpz_mat
from hypothesis import given
from hypothesis import strategies as st

from ddrcheck.algebra.matrices.blocks import BlockRow, Substitution
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.matrices.rank import PRIMES, dense_rank, proved_rank


@pytest.mark.parametrize(
    ("entries", "is_definite"),
    [
        ([2, 1, 1, 1], True),
        ([1, 1, 1, 1], False),
        ([0, 0, 0, 0], False),
        ([1, 2, 2, 1], False),
        ([-1, 0, 0, -1], False),
        ([2, 1, 0, 1], False),
    ],
)
def test_definite_is_neither_semi_definite_nor_unsymmetric(entries, is_definite):
    assert Matrix.of(2, 2, entries).is_positive_definite is is_definite


def test_an_unsolved_system_stands_for_its_solution():
    system, right, left = (Matrix.of(2, 2, e) for e in ([2, 1, 0, 3], [1, 2, 2, 4], [1, 5, 7, 2]))
    unsolved = BlockRow(2, {0: right}).solved(system).premultiplied(left)
    expected = left @ system.inverse @ right
    assert (unsolved.resolved().blocks[0] - expected).is_zero()
    assert (Substitution({0: left})(unsolved) - expected @ left).is_zero()
    assert proved_rank([unsolved], 2) == 1


def test_a_rank_survives_unlucky_primes():
    unlucky = Matrix.sparse(2, 2, [(0, 0, 1), (1, 1, PRIMES[0] * PRIMES[1])])
    assert dense_rank(unlucky) == proved_rank([BlockRow(2, {0: unlucky})], 2) == 2


def test_a_false_upper_bound_is_an_error():
    with pytest.raises(ArithmeticError, match="above its bound"):
        proved_rank([BlockRow(2, {0: Matrix.identity(2)})], 1)


@given(st.randoms(use_true_random=False, note_method_calls=False), st.integers(5, 14))
def test_sparse_ranks_match_dense_ones(random, count):
    sizes = dict.fromkeys(range(count), 15)

    def block():
        left, right = ([random.randint(-1, 1) for _ in range(n)] for n in (6, 15))
        return Matrix(fmpz_mat(6, 1, left) * fmpz_mat(1, 15, right))

    shared = [block() for _ in range(4)]
    rows = [
        BlockRow(6, {random.randrange(count): random.choice(shared) for _ in range(3)})
        for _ in range(2 * count)
    ]
    dense = Matrix.stack([row.dense(sizes) for row in rows])
    assert proved_rank(rows, 15 * count) == dense.numerator.rank()
