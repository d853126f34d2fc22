"""Products with a code's own weight, its own stabilisation, or a material law."""

import json
import re
from functools import cache

import numpy as np
import pytest
from flint import ctx

from ddrcheck import InputError, Polygon
from ddrcheck.complexes import named
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.normalised import Normalised
from ddrcheck.testing import compare, reference_snapshot
from tests.checking.snapshots.editing import KITE

PRODUCTS = [
    ("plates", 3, "l2_product"),
    ("de_rham", 1, "scalar_product"),
    ("de_rham", 0, "vector_product"),
]
every_product = pytest.mark.parametrize("case", PRODUCTS, ids=lambda case: case[2])


@cache
def parts(complex, k, name, polygon=KITE):
    """A snapshot, the potential's term, the stabilisation, and the interpolates of polynomials."""
    with ctx.workprec(600):
        reference = Normalised(LocalComplex(named(complex), polygon, k))
        first, *others = (term.to_numpy() for term in reference.product_terms(name).values())
        polynomials = reference.reproduced(named(complex).product[name].space)[1].to_numpy()
    return reference_snapshot(polygon, k, complex=complex), first, sum(others), polynomials


def given(case, matrix, name=None, **keys):
    operators = {name or case[2]: {"matrix": matrix.tolist(), **keys}}
    return parts(*case)[0] | {"version": 2, "operators": operators}


def own_design(case):
    """The squared distance from the interpolates of polynomials."""
    basis = np.linalg.qr(parts(*case)[3])[0]
    return np.eye(len(basis)) - basis @ basis.T


@every_product
@pytest.mark.parametrize("weight", [2, 0.1, 1 / 3, 1e4])
def test_a_weight_passes_when_declared_and_is_named_when_not(case, weight):
    _, first, stabilisation, _ = parts(*case)
    matrix = first + weight * stabilisation
    assert compare(given(case, matrix, stabilisation=weight)).ok
    assert not compare(given(case, matrix, stabilisation=weight * (1 + 1e-7))).ok
    assert not compare(given(case, matrix + 1e-6 * first, stabilisation=weight)).ok
    text = str(compare(given(case, matrix, stabilisation=7)))
    value = re.search(rf'add "stabilisation": (\S+) to operators.{case[2]}$', text)[1]
    assert compare(given(case, matrix, stabilisation=json.loads(value))).ok


def test_a_version_1_file_is_told_to_change_its_version():
    _, first, stabilisation, _ = parts(*PRODUCTS[0])
    text = str(compare(given(PRODUCTS[0], first + 2 * stabilisation) | {"version": 1}))
    assert text.endswith('add "stabilisation": 2 to operators.l2_product, and write "version": 2')


@every_product
def test_any_stabilisation_passes_with_its_eigenvalues(cli, tmp_path, case):
    _, first, stabilisation, _ = parts(*case)
    assert compare(given(case, first + own_design(case), stabilisation="any")).ok
    path = tmp_path / "s.json"
    path.write_text(json.dumps(given(case, first + 5 * stabilisation, stabilisation="any")))
    checks = cli("compare", path, "--json").json["results"][0]["checks"]
    found = next(c["eigenvalues"] for c in checks if c["name"] == case[2])
    assert found["least"] == pytest.approx(1) and 1.5 < found["greatest"] < 5.001
    assert "eigenvalues relative to the paper's product: 1 to " in cli("compare", path).out


def test_an_undeclared_design_is_recognised():
    case = PRODUCTS[0]
    assert '"stabilisation": "any"' in str(compare(given(case, parts(*case)[1] + own_design(case))))


@every_product
def test_what_no_stabilisation_may_do(case):
    _, first, stabilisation, _ = parts(*case)
    values, vectors = np.linalg.eigh(own_design(case))
    a, b = vectors[:, -1], vectors[:, -2]
    idle = np.linalg.eigh(first)[1][:, 0]
    kept = own_design(case) @ idle
    faults = {
        "not definite": first,
        "misses some unknowns": first + own_design(case) - np.outer(kept, kept) / (kept @ kept),
        "not symmetric": first + stabilisation + 1e-3 * (np.outer(a, b) - np.outer(b, a)),
        "not positive semi-definite": first + own_design(case) - 1.001 * np.outer(a, a),
        "not zero on the interpolates": first + stabilisation + 1e-3 * np.eye(len(values)),
        "not zero on the": (1 + 1e-6) * first + 100 * stabilisation,
    }
    for words, matrix in faults.items():
        comparison = compare(given(case, matrix, stabilisation="any"))
        assert comparison.culprit == case[2] and words in str(comparison), words


@pytest.mark.parametrize("power", [5, 12])
def test_on_a_sliver_any_neither_fails_a_right_product_nor_passes_a_missing_one(power):
    sliver = Polygon([(0, 0), (1, 0), (0.375, 2**-power)], center=(0.5, 2 ** -(power + 2)))
    case = (*PRODUCTS[0], sliver)
    _, first, stabilisation, _ = parts(*case)
    assert not compare(given(case, first + stabilisation, stabilisation="any")).culprit
    assert not compare(given(case, first, stabilisation="any")).ok


def test_the_material_law():
    case, modulus, ratio = PRODUCTS[0], 3.0, 0.3
    snapshot, first, stabilisation, _ = parts(*case)
    potential = np.array(snapshot["operators"]["tensor_potential"]["matrix"])
    trace = potential[0::3] + potential[2::3]
    law = (first - ratio / (1 + ratio) * trace.T @ trace) / (modulus * (1 - ratio))
    keys = {"name": "compliance_product", "bending_modulus": modulus, "poisson_ratio": ratio}
    paper = law + stabilisation / (modulus * (1 + ratio))
    assert compare(given(case, paper, **keys)).ok
    assert compare(given(case, law + stabilisation, **keys, stabilisation=1)).ok
    assert compare(given(case, law + own_design(case), **keys, stabilisation="any")).ok
    assert 'add "stabilisation": 1 to' in str(compare(given(case, law + stabilisation, **keys)))
    wrong = given(case, paper, **keys | {"poisson_ratio": 0.3001}, stabilisation="10/39")
    assert compare(wrong).culprit == "compliance_product"
    for key, value in (("bending_modulus", 0), ("poisson_ratio", 1), ("stabilisation", -1)):
        with pytest.raises(InputError, match=f"operators.compliance_product: {key} must be"):
            compare(given(case, paper, **keys | {key: value}))
    with pytest.raises(InputError, match="stabilisation: 'mine' is not"):
        compare(given(case, paper, **keys, stabilisation="mine"))
