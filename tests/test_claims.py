"""The machinery under the claims: proved ranks, certificates and the property suite itself."""

import inspect
import re
import shlex
import subprocess
import sys
from importlib import import_module

import pytest
from flint import fmpz_mat
from hypothesis import given
from hypothesis import strategies as st

from ddrcheck import catalogue
from ddrcheck.algebra.linear import BlockRow
from ddrcheck.algebra.matrix import Matrix
from ddrcheck.algebra.rank import PRIMES, dense_rank, proved_rank
from ddrcheck.claims.products import stabilisation, stabilisation_by_ranks
from ddrcheck.claims.registry import CLAIMS
from ddrcheck.plates.local_complex import LocalComplex
from tests.planting import planted
from tests.support import ROOT, SHARED, needs_shared
from tests.test_faults import FAULTS


def properties():
    for path in sorted((ROOT / "properties").glob("test_*.py")):
        yield from vars(import_module(f"properties.{path.stem}")).items()


@pytest.mark.parametrize("claim", CLAIMS)
def test_every_claim_is_documented_and_has_a_property(claim):
    test = dict(properties())[f"test_{claim}"]
    assert test.is_hypothesis_test and f'require("{claim}"' in inspect.getsource(test)
    assert CLAIMS[claim].__doc__
    assert f"`{claim}`" in (ROOT / "docs" / "claims.md").read_text(encoding="utf-8")


@needs_shared
def test_the_claims_are_those_of_the_design():
    design = (SHARED / "DESIGN.md").read_text(encoding="utf-8")
    assert re.findall(r"^\| `(\w+)` \|", design, re.MULTILINE) == list(CLAIMS)


def test_a_failing_property_shrinks_and_prints_a_line_that_reproduces_it():
    with planted(*FAULTS["printed sign on D_E"][:3]), pytest.raises(AssertionError) as caught:
        dict(properties())["test_complex"]()
    *_, polygon, _, line = str(caught.value).splitlines()
    assert polygon.startswith("on Polygon([[0, 0], [1, 0], [0, 1]]") and polygon.endswith("k = 3")
    replay = subprocess.run([sys.executable, *shlex.split(line)[1:]], capture_output=True, cwd=ROOT)
    assert replay.stdout.startswith(b"complex: pass")


@pytest.mark.parametrize(("name", "k"), [("triangle", 3), ("dart", 4), ("hanging_nodes", 3)])
def test_the_certificate_for_the_stabilisation_agrees_with_its_ranks(name, k):
    local = LocalComplex(catalogue()[name], k)
    assert stabilisation(local).evidence == stabilisation_by_ranks(local)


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
