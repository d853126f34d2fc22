"""What a verdict could not see, or would blame on the wrong thing."""

import json
from functools import cache
from xml.etree import ElementTree

import numpy as np
import pytest
from flint import ctx

from ddrcheck import InputError, Polygon, catalogue
from ddrcheck.checking.hunting.cases import Case
from ddrcheck.checking.hunting.generation import survey
from ddrcheck.complexes import named
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.normalised import Normalised
from ddrcheck.solver import snapshot as solver_snapshot
from ddrcheck.testing import assert_snapshot, compare, reference_snapshot
from tests.checking.snapshots.editing import HARDCORE, check, hardcore, reference, scale_columns
from tests.support import DATA, needs_shared

TERMS = "cell", "edge_normal_normal", "edge_shear", "vertex_tensor"


@cache
def pentagon():
    """Its product is 10⁴ times its cell term."""
    polygon = catalogue()["pentagon"]
    with ctx.workprec(300):
        reference = Normalised(LocalComplex(named(), polygon, 4))
        terms = {
            name: term.to_numpy() for name, term in reference.product_terms("l2_product").items()
        }
    return reference_snapshot(polygon, 4), terms


def product_plus(fault):
    snapshot = pentagon()[0]
    matrix = np.array(snapshot["operators"]["l2_product"]["matrix"]) + fault
    operators = {"l2_product": {"matrix": matrix.tolist()}}
    return snapshot | {"operators": operators, "spaces": {"Sigma": snapshot["spaces"]["Sigma"]}}


def rounded(snapshot, rounding, keys=("spaces", "operators")):
    text = json.dumps({key: snapshot[key] for key in keys}, default=np.ndarray.tolist)
    return snapshot | json.loads(text, parse_float=lambda number: rounding(float(number)))


def single(number):
    return float(np.float32(number))


@pytest.mark.parametrize("term", TERMS)
@pytest.mark.parametrize(
    ("rounding", "size", "tolerance"), [(float, 1e-8, 1e-9), (single, 5e-3, 1e-5)]
)
def test_each_weight_is_judged_on_its_own_scale(term, rounding, size, tolerance):
    snapshot = rounded(product_plus(size * pentagon()[1][term]), rounding)
    found = check(compare(snapshot, tolerance), "l2_product")
    assert found.status == "fail" and tolerance < found.error < 1.05 * size
    assert found.notes[0].startswith("the term ∫" if term == "cell" else f"the {term} term")


@pytest.mark.parametrize("term", ["cell", "edge_normal_normal", "vertex_tensor"])
def test_so_is_an_error_that_is_no_weight(term):
    values, vectors = np.linalg.eigh(pentagon()[1][term])
    root = vectors * np.sqrt(values.clip(0))
    fault = root * np.random.default_rng(0).choice([-1e-6, 1e-6], len(values)) @ root.T
    assert compare(product_plus(fault)).culprit == "l2_product"
    assert compare(product_plus(fault), 1e-5).ok


def test_a_pass_says_what_round_off_hides():
    found = check(compare(rounded(product_plus(0), single), 1e-5), "l2_product")
    assert found.status == "pass" and "round-off hides errors below" in found.notes[0]


@pytest.mark.parametrize("k", [3, 5])
def test_round_off_on_slivers_is_not_taken_for_a_fault(k):
    for strain, size, polygon in survey():
        if strain == "aspect ratio" and size > 10:
            snapshot = solver_snapshot(Case(polygon, k).request())
            snapshot["operators"] = {"l2_product": snapshot["operators"]["l2_product"]}
            assert not compare(snapshot).culprit


@pytest.mark.parametrize(
    ("terms", "part"),
    [
        (TERMS[1:], "the stabilisation"),
        (TERMS, "the whole operator"),
        (["edge_shear"], "the edge_shear term of the stabilisation"),
    ],
)
@pytest.mark.parametrize("rounding", [float, single])
def test_the_cause_that_fits_best(terms, part, rounding):
    snapshot = rounded(product_plus(sum(pentagon()[1][term] for term in terms)), rounding)
    notes = check(compare(snapshot, 1e-5), "l2_product").notes
    assert notes[0] == f"{part} is multiplied by the constant 2"


def test_a_dominant_block_is_not_taken_for_the_whole_operator():
    snapshot = reference_snapshot(Polygon([(0, 0), (1, 0), (0.5, 2**-10)]), 3)
    snapshot["operators"] = {"div_div": snapshot["operators"]["div_div"]}
    for component in ("edge_normal_normal", "edge_shear"):
        scale_columns(snapshot, "div_div", 2, component=component)
    scale_columns(snapshot, "div_div", 2.00001, component="vertex_tensor")
    scale_columns(snapshot, "div_div", 2 / 2.00001, vertex=0)
    assert "whole operator" not in str(compare(snapshot))


@pytest.mark.parametrize(
    ("name", "count", "missing"),
    [
        ("tensor_interpolator", 18, ["fields of degree k or more"]),
        ("tensor_interpolator", 9, ["fields of degree k or more", "fields of degree above 1"]),
        ("tensor_interpolator", 20, ["fields whose t22 has degree k or more"]),
        ("tensor_interpolator", 30, []),
        ("vector_interpolator", 20, ["fields of degree k + 1 or more"]),
        ("vector_interpolator", 30, []),
    ],
)
def test_fields_of_low_degree_are_named_whatever_is_declared(cli, tmp_path, name, count, missing):
    snapshot = reference(3)
    given = snapshot["operators"][name]
    given |= {"fields": given["fields"][:count], "matrix": [r[:count] for r in given["matrix"]]}
    (tmp_path / "s.json").write_text(json.dumps(snapshot | {"operators": {name: given}}))
    unexercised = check(compare(tmp_path / "s.json"), name).unexercised
    assert [part for part in unexercised if part.startswith("fields")] == missing
    last = cli("compare", tmp_path / "s.json").out.splitlines()[-1]
    assert last.startswith("PASS") and ("not exercised" in last) == bool(missing)


@pytest.mark.parametrize(
    ("rounding", "words"),
    [
        (single, "in single precision"),
        (lambda number: float(f"{single(number):.9g}"), "in single precision"),
        (lambda number: float(str(np.float32(number))), "in single precision"),
        (lambda number: float(f"{number:g}"), "printed with 6 significant digits"),
        (lambda number: f"{number:.7e}", "printed with 8 significant digits"),
        (lambda number: round(number, 6), "printed with"),
    ],
)
@pytest.mark.parametrize("keys", [("spaces", "operators"), ("operators",)])
def test_rounded_numbers_are_recognised_and_the_tolerance_suggested_passes(rounding, words, keys):
    snapshot = rounded(hardcore(), rounding, keys)
    text = str(compare(snapshot))
    assert words in text and "its space" not in text and "not explain" not in text
    assert compare(snapshot, float(text.partition("--tol ")[2].split()[0])).ok


def test_rounding_excuses_no_fault():
    snapshot = hardcore()
    scale_columns(snapshot, "div_div", 1 + 1e-7, edge=1)
    assert "--tol" not in str(compare(snapshot))
    scale_columns(snapshot, "div_div", 1.1, edge=1)
    assert "does not explain the failure of div_div" in str(compare(rounded(snapshot, single)))


def test_a_required_check_that_is_skipped_fails(cli, tmp_path):
    assert cli("compare", HARDCORE, "--require", "div_div, l2_product").status == 0
    junit = tmp_path / "junit.xml"
    outcome = cli("compare", HARDCORE, "--require", "complex", "--junit", junit, "--json")
    assert outcome.status == 1 and outcome.json["results"][0]["culprit"] == "complex"
    assert "required" in ElementTree.parse(junit).find("*/*/failure").text
    assert cli("compare", HARDCORE, "--require", "all").status == 1
    assert_snapshot(reference(), require="all")
    with pytest.raises(AssertionError, match="culprit is sym_curl"):
        assert_snapshot(HARDCORE, require=["div_div", "sym_curl"])
    with pytest.raises(InputError, match="cannot require 'divdiv'"):
        compare(HARDCORE, require="divdiv")


def test_so_does_one_that_is_partly_there_or_was_the_only_one():
    snapshot = hardcore()
    del snapshot["operators"]["edge_potential"][1]
    assert compare(snapshot, require="edge_potential").culprit == "edge_potential"
    empty = snapshot | {"operators": {}, "spaces": {}}
    assert compare(empty, require="div_div").culprit == "div_div"


@needs_shared
@pytest.mark.parametrize(
    ("name", "tolerance", "culprit", "words"),
    [
        ("single_precision_cell_term", 1e-5, "l2_product", "the term ∫ P υ : P τ is multiplied"),
        ("single_precision_clean", 1e-9, "bases", "--tol 1e-6"),
        ("single_precision_clean", 1e-6, None, "agrees"),
        ("interpolator_low_fields", 1e-9, None, "fields of degree k or more"),
    ],
)
def test_the_shared_cases(name, tolerance, culprit, words):
    comparison = compare(DATA / "verdicts" / f"{name}.json", tolerance)
    assert comparison.culprit == culprit and words in str(comparison)


@pytest.mark.parametrize(("k", "power"), [(3, 7), (3, 10), (3, 14), (4, 20)])
def test_on_a_sliver_a_doubled_term_fails_or_is_said_to_be_hidden(k, power):
    sliver = Polygon([(0, 0), (1, 0), (0.375, 2**-power)], center=(0.5, 2 ** -(power + 2)))
    snapshot = reference_snapshot(sliver, k)
    with ctx.workprec(1000):
        terms = Normalised(LocalComplex(named(), sliver, k)).product_terms("l2_product")
    product = np.array(snapshot["operators"]["l2_product"]["matrix"])
    for name, term in terms.items():
        snapshot["operators"] = {"l2_product": {"matrix": product + term.to_numpy()}}
        found = check(compare(snapshot), "l2_product")
        part = "the term ∫" if name == "cell" else f"the {name} term"
        assert found.status == "fail" or (
            found.status == "inconclusive" and part in str(found.notes)
        )
