"""`ddrcheck compare`."""

import csv
import json
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ddrcheck import Polygon, catalogue
from ddrcheck.testing import assert_snapshot, compare, reference_snapshot
from tests.checking.snapshots import editing
from tests.checking.snapshots.editing import (
    HARDCORE,
    KITE,
    SIDES,
    check,
    complement,
    hardcore,
    reference,
)
from tests.planting import planted
from tests.support import DATA, needs_shared

EXPECTED = DATA / "snapshots" / "expected.csv"
ROWS = list(csv.DictReader(EXPECTED.read_text().splitlines())) if EXPECTED.exists() else [{}]
seeds = st.integers(0, 2**32).map(np.random.default_rng)


@needs_shared
@pytest.mark.parametrize("row", ROWS, ids=lambda row: row.get("file"))
def test_expected_verdicts_culprits_and_errors(cli, row):
    outcome = cli("compare", EXPECTED.parent / row["file"], "--json")
    (result,) = outcome.json["results"]
    assert outcome.status == (row["verdict"] == "fail") and result["ok"] is outcome.json["ok"]
    assert (result["culprit"] or "") == row["culprit"]
    for name in ("tensor_interpolator", "div_div"):
        if row[name]:
            error = next(check["error"] for check in result["checks"] if check["name"] == name)
            assert error == pytest.approx(float(row[name]), rel=0.06, abs=0)


@needs_shared
@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("fault_orientation", "only on the edges that run clockwise (1, 3)"),
        ("fault_wrong_power", "edge_shear term of the stabilisation is multiplied by h_T^-1"),
        ("fault_interpolator_shear", "rows of edge_shear on edge"),
        ("complex_as_printed_k4", "signs printed in the arXiv text"),
        ("sliver100_k5", "may be round-off"),
    ],
)
def test_causes_in_real_output(name, cause):
    assert cause in str(compare(EXPECTED.parent / f"{name}.json"))


@pytest.mark.parametrize(
    ("factor", "where", "cause"),
    [
        (-1, {"component": "edge_shear", "edge": 2}, "edge_shear (edge 2) has the wrong sign"),
        (2, {"component": "vertex_tensor"}, "(vertex 0, 1, 2, 3) is multiplied by the constant 2"),
        (0, {"component": "cell_hessian"}, "cell_hessian is missing"),
        (float(KITE.diameter_squared), {}, "the whole operator is multiplied by h_T^2"),
        (-1, {"edge": 1}, "only on the edges that run clockwise (1)"),
    ],
)
def test_causes(factor, where, cause):
    snapshot, _ = editing.only("div_div", 4)
    editing.scale_columns(snapshot, "div_div", factor, **where)
    assert cause in str(compare(snapshot))


@settings(max_examples=12)
@given(seeds, st.sets(st.integers(0, 3)), st.sampled_from([3, 4]), st.booleans())
def test_verdicts_survive_bases_order_and_edge_directions(random, reversed_edges, k, is_faulty):
    snapshot = reference(k)
    if is_faulty:
        editing.scale_columns(snapshot, "div_div", 1.001, component="edge_shear", edge=3)
    before = check(compare(snapshot), "div_div").error
    for edge in reversed_edges:
        editing.reverse_edge(snapshot, edge)
    editing.mix_bases(snapshot, random)
    after = compare(snapshot)
    assert after.culprit == ("div_div" if is_faulty else None)
    assert check(after, "div_div").error == pytest.approx(before, rel=1e-9, abs=1e-13)


@pytest.mark.slow
@pytest.mark.parametrize("name", SIDES)
@settings(max_examples=8)
@given(random=seeds, data=st.data())
def test_a_millionth_of_the_norm_in_any_block_is_caught(name, random, data):
    snapshot, _ = editing.only(name, 4)
    part = data.draw(st.sampled_from(editing.parts(snapshot, name)))
    matrix, chosen, places = np.array(part["matrix"]), [], set()
    for space, size in zip(SIDES[name], matrix.shape, strict=True):
        chosen.append(np.arange(size))
        if space:
            blocks = list(editing.unknowns(snapshot, space))
            block, chosen[-1] = blocks[data.draw(st.integers(0, len(blocks) - 1))]
            places.add((block["component"], block.get("edge"), block.get("vertex")))
    noise = random.normal(size=list(map(len, chosen)))
    matrix[np.ix_(*chosen)] += 1e-6 * np.linalg.norm(matrix, 2) * noise / np.linalg.norm(noise, 2)
    part["matrix"] = matrix
    comparison = compare(snapshot)
    assert comparison.culprit == name
    found = {(p.component, p.edge, p.vertex) for p in check(comparison, name).places}
    assert {place for place in found if place[0] != "edge"} == places


def test_the_stabilisation_cannot_hide_a_wrong_cell_term():
    thin = Polygon([(0, 0), (1, 0), (0.5, 1 / 32)])
    snapshot = reference_snapshot(thin, 3)
    product = np.array(snapshot["operators"]["l2_product"]["matrix"])
    fault = np.diag(0.01 * (np.arange(len(product)) < 6))
    assert compare(snapshot).ok and np.linalg.norm(fault, 2) < 1e-9 * np.linalg.norm(product, 2)
    snapshot["operators"]["l2_product"]["matrix"] = product + fault
    assert compare(snapshot).culprit == "l2_product"


def test_nor_does_a_second_fault_that_looks_like_round_off():
    snapshot = reference_snapshot(Polygon([(0, 0), (1, 0), (0.5, 1 / 32)]), 3)
    product = np.array(snapshot["operators"]["l2_product"]["matrix"])
    noise = 0.002 * np.random.default_rng(0).normal(size=product.shape)
    snapshot["operators"]["l2_product"]["matrix"] = product + noise + noise.T
    assert "on polynomials it is not their integral" in str(compare(snapshot))


@pytest.mark.parametrize("k", [3, 4])
def test_on_a_sliver_a_missing_term_is_found_or_said_to_be_out_of_sight(k):
    def without_moments(height):
        sliver = Polygon([(0, 0), (1, 0), (0.5, height)])
        assert not compare(reference_snapshot(sliver, k)).culprit
        with planted("plates.spaces", "h * E.square", "h / 10**30 / E.length * E.square"):
            snapshot = reference_snapshot(sliver, k)
        return check(compare(snapshot), "l2_product")

    found, hidden = without_moments(2**-10), without_moments(2**-20)
    assert found.status == "fail" and "edge_normal_normal term" in found.notes[0]
    assert hidden.status == "inconclusive" and "edge_normal_normal term" in str(hidden.notes)


@pytest.mark.parametrize("name", ["square", "dart", "comb"])
def test_a_snapshot_printed_with_twelve_digits_passes(name):
    snapshot = reference_snapshot(name, 4)
    text = json.dumps(snapshot["operators"])
    snapshot["operators"] = json.loads(text, parse_float=lambda n: float(f"{float(n):.12g}"))
    assert compare(snapshot).ok


def test_a_field_whose_interpolate_is_zero():
    snapshot = reference_snapshot(catalogue()["triangle"], 3)
    x, y = np.array(snapshot["cell_points"]).T
    field = np.c_[x * y * (4 * x**2 + 9 * x * y + 4 * y**2 - 6 * x - 6 * y + 2), 0 * x]
    for value, culprit in ((0, None), (1e-9, "vector_interpolator")):
        given = {"degree": 4, "fields": [field], "matrix": [[value]] * 24}
        assert compare(snapshot | {"operators": {"vector_interpolator": given}}).culprit == culprit


def test_a_wrong_weight_in_the_reference_would_show():
    with planted("plates.spaces", "h**2 *", "h *"):
        assert compare(HARDCORE).culprit == "l2_product"


@pytest.mark.parametrize(
    ("name", "identity"),
    [
        ("full_sym_curl", "sym_curl_consistency"),
        ("vector_potential", "vector_potential_consistency"),
        ("tensor_potential", "tensor_potential_consistency"),
        ("tensor_potential", "potential_curl"),
        ("div_div", "complex"),
        ("sym_curl", "potential_curl"),
        ("full_sym_curl", "potential_curl"),
    ],
)
def test_each_identity_can_fail(name, identity):
    snapshot = reference()
    editing.scale_columns(snapshot, name, 2, vertex=1)
    assert check(compare(snapshot), identity).status == "fail"


def test_the_printed_signs_fail_the_identities_though_div_div_is_right():
    comparison = compare(reference_snapshot(KITE, 4, as_printed=True))
    statuses = [check(comparison, name).status for name in ("div_div", "complex", "potential_curl")]
    assert statuses == ["pass", "fail", "fail"]


def test_the_consistency_of_the_edge_potential_can_fail():
    snapshot = reference()
    part = snapshot["operators"]["edge_potential"][1]
    part["matrix"] = 2 * np.array(part["matrix"])
    assert check(compare(snapshot), "edge_potential_consistency").status == "fail"


def test_what_is_left_out_is_skipped():
    snapshot = hardcore()
    del snapshot["operators"]["div_div"], snapshot["operators"]["edge_potential"][1]
    comparison = compare(snapshot)
    passed = [check.name for check in comparison.checks if check.status == "pass"]
    assert comparison.ok and check(comparison, "edge_potential").notes == ("edges left out: 1",)
    assert passed == [
        "bases",
        "tensor_interpolator",
        "tensor_potential",
        "l2_product",
        "tensor_potential_consistency",
    ]


def test_components_that_the_fields_leave_zero_are_named():
    snapshot = reference()
    operator = snapshot["operators"]["tensor_interpolator"]
    operator |= {"fields": operator["fields"][:3], "matrix": np.array(operator["matrix"])[:, :3]}
    assert "edge_shear[0]" in check(compare(snapshot), "tensor_interpolator").unexercised


@pytest.mark.parametrize(
    "token", ["nan", "NaN", "-nan", "-nan(ind)", "null", "inf", "-Infinity", "1e999", '"nan"']
)
def test_what_is_not_finite_fails_its_operator(cli, tmp_path, token):
    snapshot = hardcore()
    snapshot["operators"]["div_div"]["matrix"][1][2] = "HERE"
    (tmp_path / "s.json").write_text(json.dumps(snapshot).replace('"HERE"', token))
    outcome = cli("compare", tmp_path / "s.json", "--json")
    assert outcome.status == 1 and outcome.json["results"][0]["culprit"] == "div_div"
    assert "operators.div_div.matrix[1][2]" in outcome.out


@pytest.mark.parametrize(
    ("edit", "culprit"),
    [
        (lambda s: complement(s).__setitem__(1, complement(s)[0]), "bases"),
        (lambda s: complement(s).__setitem__(1, 0 * np.array(complement(s)[0])), "bases"),
        (lambda s: complement(s).__setitem__(1, 1e-20 + 0 * np.array(complement(s)[0])), "bases"),
        (lambda s: complement(s)[0][0].__setitem__(0, None), "bases"),
        (lambda s: s["operators"]["div_div"]["basis"][2].__setitem__(0, 7), "bases"),
        (lambda s: s["operators"]["div_div"]["basis"][2].__setitem__(0, None), "div_div"),
        (lambda s: s["operators"]["div_div"]["matrix"][0].__setitem__(0, 1e308), "div_div"),
        (lambda s: s["operators"]["tensor_interpolator"].update(degree=2), "tensor_interpolator"),
    ],
)
def test_broken_functions(edit, culprit):
    snapshot = hardcore()
    edit(snapshot)
    assert compare(snapshot).culprit == culprit
    with pytest.raises(AssertionError, match=f"the culprit is {culprit}"):
        assert_snapshot(snapshot)


@pytest.mark.parametrize("tolerance", ["0", "1", "nan", "-1e-9"])
def test_a_tolerance_that_cannot_judge_is_refused(cli, tolerance):
    assert cli("compare", HARDCORE, "--tol", tolerance).status == 2


def test_junit(cli, tmp_path):
    outcome = cli("compare", HARDCORE, "--tol", "2e-15", "--junit", tmp_path / "junit.xml")
    (suite,) = ElementTree.parse(tmp_path / "junit.xml").getroot()
    failed = [case.get("name") for case in suite if case.find("failure") is not None]
    assert outcome.status == 1 and failed == ["tensor_potential", "l2_product"]
    assert suite.get("failures") == "2" and int(suite.get("skipped")) == len(
        suite.findall("*/skipped")
    )
