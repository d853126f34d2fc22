"""Each part of a snapshot is held to the tolerance, and what cannot be judged never passes."""

import numpy as np
import pytest

from ddrcheck import InputError, Polygon
from ddrcheck.testing import compare, reference_snapshot
from tests.checking.judging.test_products import PRODUCTS, given, own_design, parts
from tests.checking.snapshots.editing import check, complement, only, reference

around_the_tolerance = pytest.mark.parametrize(("size", "ok"), [(1e-10, True), (3e-8, False)])


def nudge(functions, size):
    """Move one sample of the last function off its polynomial."""
    samples = np.array(functions[-1])
    samples.flat[0] += size * np.linalg.norm(samples)
    functions[-1] = samples


@around_the_tolerance
def test_a_basis_of_a_space(size, ok):
    snapshot, _ = only("div_div")
    nudge(complement(snapshot), size)
    assert compare(snapshot).culprit == (None if ok else "bases")


@pytest.mark.parametrize(("size", "culprit"), [(1e-10, None), (3e-8, "div_div"), (1e-3, "bases")])
def test_the_basis_of_an_operator(size, culprit):
    snapshot, operator = only("div_div")
    x, y = np.array(snapshot["cell_points"]).T
    linear = np.c_[np.ones_like(x), x, y]
    # No fit sees this, so the matrix stays right.
    stray = x * y - linear @ np.linalg.lstsq(linear, x * y)[0]
    last = np.array(operator["basis"][-1])
    operator["basis"][-1] = last + size * np.linalg.norm(last) * stray / np.linalg.norm(stray)
    comparison = compare(snapshot)
    assert comparison.culprit == culprit
    assert not culprit or "div_div.basis[2] does not lie in its space" in str(comparison)


@around_the_tolerance
def test_one_field_of_an_interpolator(size, ok):
    snapshot, operator = only("tensor_interpolator")
    nudge(operator["fields"], size)
    comparison = compare(snapshot)
    assert comparison.ok is ok and ("is not of degree" in str(comparison)) is not ok


@pytest.mark.parametrize(("count", "reason"), [(0, "no fields"), (2, "all its fields are zero")])
def test_an_interpolator_of_nothing_is_no_pass(count, reason):
    snapshot, operator = only("tensor_interpolator")
    operator["fields"] = 0 * np.array(operator["fields"])[:count]
    operator["matrix"] = 0 * np.array(operator["matrix"])[:, :count]
    with pytest.raises(InputError, match=f"nothing to compare: .*{reason}"):
        compare(snapshot)


def test_a_zero_field_hides_no_other():
    snapshot, operator = only("tensor_interpolator")
    fields, matrix = np.array(operator["fields"]), np.array(operator["matrix"])
    fields[0], matrix[:, 0] = 0, 0
    operator |= {"fields": fields, "matrix": matrix}
    assert compare(snapshot).ok
    matrix[:, -1] *= 1 + 3e-9
    assert check(compare(snapshot), "tensor_interpolator").error == pytest.approx(3e-9, rel=1e-3)


@pytest.mark.parametrize("space", ["V", "Sigma"])
def test_an_operator_is_not_judged_on_what_is_no_basis(space):
    snapshot, _ = only("sym_curl")
    functions = snapshot["spaces"][space][-1]["basis"]
    functions[1] = functions[0]
    comparison = compare(snapshot)
    assert comparison.culprit == "bases" and check(comparison, "sym_curl").status == "skipped"


def test_all_requires_every_operator():
    assert compare(reference(), require="all").ok
    assert compare(only("div_div")[0], require="all").culprit == "vector_interpolator"


@pytest.mark.parametrize("keys", [{}, {"stabilisation": "any"}])
@pytest.mark.parametrize("factor", [1e150, 1e305])
def test_a_product_that_overflows_fails(keys, factor):
    _, first, stabilisation, _ = parts(*PRODUCTS[0])
    matrix = first + stabilisation
    snapshot = given(PRODUCTS[0], factor * (matrix / np.abs(matrix).max()), **keys)
    small = [b | {"basis": 1e-9 * np.array(b["basis"])} for b in snapshot["spaces"]["Sigma"]]
    assert compare(snapshot | {"spaces": {"Sigma": small}}).culprit == "l2_product"


def test_a_stabilisation_that_is_zero_on_a_triangle_is_said_to_be_untried():
    snapshot = reference_snapshot(Polygon([(0, 0), (2, 0), (0, 1)]), 0, complex="de_rham")
    assert "so few edges" in check(compare(snapshot), "scalar_product").unexercised[0]


def test_a_heavy_stabilisation_of_any_design_hides_no_error_on_polynomials():
    case = PRODUCTS[0]
    _, first, _, polynomials = parts(*case)
    heavy, one = first + 1e8 * own_design(case), first @ polynomials[:, 0]
    assert compare(given(case, heavy, stabilisation="any")).ok
    found = compare(given(case, heavy + 0.01 * np.outer(one, one), stabilisation="any"))
    assert "not zero on the interpolates" in str(found)


def test_the_error_of_any_design_is_its_largest_defect():
    case = PRODUCTS[0]
    matrix = parts(*case)[1] + own_design(case)
    matrix[0, -1] += 1e-11
    assert check(compare(given(case, matrix, stabilisation="any")), case[2]).error > 1e-12


def test_any_is_suggested_only_where_it_would_pass():
    case = PRODUCTS[0]
    _, first, stabilisation, _ = parts(*case)
    faint = first + stabilisation + 1e-6 * np.linalg.norm(stabilisation, 2) * own_design(case)
    for matrix in (faint, first + stabilisation + 0.1 * np.triu(stabilisation)):
        comparison = compare(given(case, matrix))
        assert not comparison.ok and '"any"' not in str(comparison)


def test_many_fields_do_not_add_up_to_a_failure():
    snapshot, operator = only("tensor_interpolator")
    operator["matrix"] = (1 + 9e-10) * np.array(operator["matrix"])
    assert compare(snapshot).ok


def test_a_pass_has_no_place_and_no_cause():
    snapshot, operator = only("div_div")
    operator["matrix"] = (1 + 1e-10) * np.array(operator["matrix"])
    found = check(compare(snapshot), "div_div")
    assert (found.status, found.places, found.notes) == ("pass", (), ())


@pytest.mark.parametrize(("size", "ok"), [(1e-10, True), (1e-7, False)])
def test_a_factor_on_the_potential_under_a_heavy_stabilisation_of_any_design(size, ok):
    case = PRODUCTS[0]
    matrix = (1 + size) * parts(*case)[1] + 1e3 * own_design(case)
    assert compare(given(case, matrix, stabilisation="any")).ok is ok
