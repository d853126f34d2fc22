"""Each allowance for round-off, from both sides of its threshold."""

import numpy as np
import pytest

from benchmarks.faulty_codes import Code
from ddrcheck import Polygon
from ddrcheck.checking.judging.products.on_polynomials import OnPolynomials
from ddrcheck.checking.judging.standard import Standard
from ddrcheck.testing import compare, reference_snapshot
from tests.checking.judging.meshes.test_solution_check import displaced, softest, strip
from tests.checking.snapshots.editing import check
from tests.checking.snapshots.mesh_editing import exported

ONE_MODE, EVERY_MODE = np.diag([0, 0, 0, 1.0]), np.eye(4)


@pytest.mark.parametrize(
    ("pattern", "keys", "threshold"),
    [
        (ONE_MODE, {}, 1e-9),
        (ONE_MODE, {"entries": 1e8}, 1e-6),
        (ONE_MODE, {"factors": 1e26}, 1e-4),
        (ONE_MODE, {"potential": 1e3}, 1e-5),
        (ONE_MODE, {"potential": 1e9}, 1e-3),
        (EVERY_MODE, {"entries": 1e14, "potential": 1e9}, 1e-4),
    ],
)
@pytest.mark.parametrize("modulus", [1, 1e-9])
def test_on_polynomials(pattern, keys, threshold, modulus):
    def is_wrong(defect):
        entries, *sizes = (modulus * keys.get(k, 0) for k in ("entries", "factors", "potential"))
        forms = modulus * defect * pattern, modulus * EVERY_MODE, entries * EVERY_MODE
        return OnPolynomials(*forms, *sizes).is_wrong(Standard(1e-9, 1e-16, 1e-16))

    assert is_wrong(1.1 * threshold) and not is_wrong(0.9 * threshold)


def test_the_errors_of_other_operators_tell_how_precise_a_product_can_be():
    snapshot = reference_snapshot(Polygon([(0, 0), (1, 0), (0.5, 1 / 32)]), 3)
    given = {name: snapshot["operators"][name] for name in ("div_div", "l2_product")}
    product = np.array(given["l2_product"]["matrix"])
    noise = 1e-13 * product * np.random.default_rng(0).normal(size=product.shape)
    given["l2_product"]["matrix"] = product + 30 * (noise + noise.T)
    assert compare(snapshot | {"operators": given}).culprit == "l2_product"
    given["div_div"]["matrix"] = (1 + 1e-11) * np.array(given["div_div"]["matrix"])
    assert compare(snapshot | {"operators": given}).culprit is None


@pytest.mark.parametrize(("size", "status"), [(1e-7, "pass"), (1e-4, "inconclusive")])
def test_an_error_that_round_off_explains_passes_only_if_small(size, status):
    assert displaced(strip(2**-7), softest(size)).status == status


def test_a_solution_is_refuted_without_a_solve():
    code = Code("solution", "mesh", 10_000, 0.6, 3, False)
    assert compare(next(code.snapshots())).verdict == "inconclusive"
    zeros = Code(**vars(code) | {"faults": (("a solution of zeros", 1),)})
    assert "does not meet the reference's equations" in str(compare(next(zeros.snapshots())))


def test_no_weight_is_advised_for_another_law():
    snapshot = next(Code("solution", "triangle", 1, 0, 3, False).snapshots())
    snapshot["solution"]["poisson_ratio"] = 0.35
    found = check(compare(snapshot), "solution")
    assert "material law" in found.notes[0] and '"stabilisation"' not in str(found.notes)


def test_a_solution_in_single_precision_may_lose_what_singles_lose():
    snapshot = exported("solution", mesh=strip(2**-2))
    for space in ("Sigma", "P"):
        snapshot["solution"][space] = np.float32(snapshot["solution"][space]).tolist()
    assert compare(snapshot, 1e-5).ok and "--tol" in str(compare(snapshot))
