"""Tiled matrices and batches give what plain matrices give."""

import operator

import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from ddrcheck.algebra.matrices import tiles
from ddrcheck.algebra.matrices.batches import Batch, Numbers, stack
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.matrices.rank import dense_rank
from ddrcheck.algebra.matrices.scattered import Scattered

partitions = st.sampled_from(
    [(range(4),), (range(1), range(1, 4)), (range(0, 4, 2), range(1, 4, 2))]
)
factors = st.builds(fmpq, st.integers(-3, 3), st.integers(1, 3))


@st.composite
def matrices(draw):
    """One matrix in our form, tiled or not, and as FLINT's."""
    entries = draw(st.lists(st.sampled_from([0, 0, 1, -2, fmpq(1, 3)]), min_size=16, max_size=16))
    plain = draw(st.sampled_from([Matrix.of(4, 4, entries), Matrix.identity(4)])) * draw(factors)
    model = tiles.Tiled(draw(partitions), draw(partitions), {})
    tiled = tiles.like(model, {(i, j): value for i, j, value in plain.nonzeros()})
    return draw(st.sampled_from([plain, tiled])), plain.reduced()


@given(matrices(), matrices(), factors)
def test_arithmetic(first, second, factor):
    (a, x), (b, y) = first, second
    assert (a @ b).reduced() == x * y and (
        a.transpose() * factor
    ).reduced() == x.transpose() * factor
    assert (
        (a + b).reduced() == x + y and (a - b).reduced() == x - y and (a - b).is_zero() == (x == y)
    )
    assert tiles.stack([a, b]).reduced().entries() == x.entries() + y.entries()
    assert dense_rank(a) == Scattered(a).rank == x.rank()
    if y.det():
        assert (
            a.solved(b).reduced() == y.inv() * x and Scattered(b).left_inverse.reduced() == y.inv()
        )


@given(matrices(), matrices(), matrices(), factors)
def test_each_member_of_a_batch_is_computed_alone(first, second, third, factor):
    members, other = [first[0], second[0]], third[0]
    batch = Batch.gathered(members)
    for operation in (operator.add, operator.sub, operator.matmul, lambda a, b: stack([a, b])):
        for apply in (lambda m, f=operation: f(m, other), lambda m, f=operation: f(other, m)):
            assert [m.reduced() for m in apply(batch).members] == [
                apply(m).reduced() for m in members
            ]
    scaled = other * Numbers([factor, fmpq(2)])
    assert [m.reduced() for m in scaled.members] == [third[1] * factor, third[1] * 2]


def test_a_batch_hides_no_member():
    zero, one = Matrix.sparse(1, 1), Matrix.identity(1)
    for members in ([zero, one], [one, zero]):
        assert not Batch.gathered(members).is_zero()
        with pytest.raises(ArithmeticError):
            dense_rank(Batch.gathered(members))
    assert Numbers([1, 2]) != 1 and Numbers([2, 1]) != 1 and Numbers([1, 1]) == 1
    with pytest.raises(ArithmeticError):
        assert Numbers([1, 0]) <= 0


def test_a_guess_that_is_right_only_modulo_its_prime_is_rejected():
    right = Matrix.of(1, 1, [2**61])
    assert right.solved(Matrix.of(1, 1, [1])).column(0) == [2**61]
