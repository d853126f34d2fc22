"""No claim can shrink in silence: what each compares, and each of its guards, is pinned here."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from flint import ctx
from scipy.linalg import eigvalsh

from ddrcheck import PlatesComplex, Polygon, catalogue, load_mesh
from ddrcheck.algebra.basis import Basis
from ddrcheck.algebra.linear import BlockRow
from ddrcheck.algebra.matrix import Matrix
from ddrcheck.claims.cells import cell_count
from ddrcheck.claims.comparison import Family, undetermined
from ddrcheck.claims.constants import stability_constants
from ddrcheck.claims.meshes import check_glued
from ddrcheck.claims.proofs.discrete import _symbolic_vector
from ddrcheck.claims.registry import CLAIMS
from ddrcheck.plates import polynomial_spaces, spaces
from ddrcheck.plates.gluing import Glued, glue
from ddrcheck.plates.homology import Homology
from ddrcheck.plates.interpolators import interpolate_tensor
from ddrcheck.plates.local_complex import LocalComplex
from ddrcheck.plates.normalised import OPERATORS, Normalised
from ddrcheck.plates.polynomial_spaces import scalars
from ddrcheck.plates.spaces import Block
from ddrcheck.plates.text import field_text
from tests.planting import planted
from tests.test_faults import FAULTS, POLYGON

# At k = 4 on a pentagon, each comparison as (its rows, its fields or None for a whole space).
# P³(𝕊) and P⁴(ℝ²) have dimension 30, P⁵(ℝ²) 42, P⁵(𝕊) 63 and P⁵ 21.
COVERAGE = {
    "integration_by_parts": [(30, 30), (21, 30)],
    "boundary_trace": [(5 * (2 + 2 * 4), None), (5 * 10, 30)],
    "sym_curl_consistency": [(30, 30)],
    "vector_potential_consistency": [(30, 30), (12, None)],
    "edge_potential_consistency": [(5 * 4, 30)],
    "tensor_potential_consistency": [(30, 30), (6 + 12, None)],
    "sym_curl_commutation": [(55, 42)],
    "div_div_commutation": [(6, 63)],
    "potential_curl": [(30, None)],
}


@pytest.mark.parametrize("claim", COVERAGE)
def test_what_each_claim_compares(claim, monkeypatch):
    seen, difference = [], Family.difference

    def recording(family, reason, pairs):
        assert all(pair.found.rows == pair.tests.size for pair in pairs if pair.tests)
        assert all(pair.found.rows % pair.entries == 0 for pair in pairs)
        seen.append((sum(p.found.rows for p in pairs), getattr(pairs[0].found, "columns", None)))
        return difference(family, reason, pairs)

    monkeypatch.setattr(Family, "difference", recording)
    assert CLAIMS[claim](LocalComplex(POLYGON, 4)) and seen == COVERAGE[claim]


@pytest.mark.parametrize(
    ("function", "old", "new", "culprit"),
    [
        (polynomial_spaces.non_affine, "scalars(1)", "scalars(0)", "H^0"),
        (
            polynomial_spaces.complement,
            "w1, w2 =",
            "w1, w2 = vectors(degree - 1).fields[:1] * 2 #",
            "H^{c,3}",
        ),
        (spaces.vector_space, "Shape(4)", "Shape(3)", "V"),
        (interpolate_tensor, "k - 2", "k - 1", "edge_shear[0] of I_Σ"),
    ],
)
def test_each_guard_of_the_dimensions(function, old, new, culprit):
    with planted(function, old, new):
        assert (
            CLAIMS["dimensions"](LocalComplex(POLYGON, 4)).evidence
            == f"{culprit} has the wrong dimension"
        )


def test_tests_that_are_too_high_too_many_or_dependent_determine_nothing():
    cell, linear = LocalComplex(POLYGON, 3).cell, scalars(1)
    dependent = Basis(linear.combination(Matrix.identity(3, 2) @ Matrix.identity(2, 3)))
    assert undetermined(cell, linear, 1) is None
    for tests in (scalars(2).without_first(3), linear | scalars(0), dependent):
        assert "not a basis" in undetermined(cell, tests, 1).reason


def test_a_field_of_rt_outside_the_kernel_is_the_witness():
    with planted(*FAULTS["ℂ with a trace"][:3]):
        failure = CLAIMS["kernel"](LocalComplex(POLYGON, 3)).failure
    assert (failure.witness, failure.expected) == ("v = (x - 2, y - 1)", "(0, 0, 0)")


def test_a_term_of_the_stabilisation_has_its_witness():
    with planted(*FAULTS["sign in s"][:3]):
        failure = CLAIMS["stabilisation"](LocalComplex(POLYGON, 3)).failure
    assert (failure.component, failure.witness) == ("edge_shear", "τ = (x - 2, 0, 0)")
    assert CLAIMS["stabilisation"](LocalComplex(catalogue()["tiny"], 3))


def test_candidates_outside_the_kernel_bound_nothing():
    block, identity = Block("cell"), Matrix.identity(2)
    rows = {block: BlockRow(2, {block: identity})}
    homology = Homology({block: 2}, rows, [], {block: BlockRow(2, {0: identity})})
    assert homology.known_kernel == 0 and homology.ranks["sym_curl"] == 2


def test_a_verdict_at_another_degree_is_not_remembered():
    local, claim = LocalComplex(POLYGON, 3), CLAIMS["sym_curl_consistency"]
    assert not claim(local, degree=4) and claim(local) and not claim(local, degree=4)


def test_the_dimensions_cover_every_basis_in_use(monkeypatch):
    degrees = []
    for name in ("hessians", "complement"):
        basis = getattr(polynomial_spaces, name)
        spy = f"ddrcheck.claims.polynomial_spaces.{name}"
        monkeypatch.setattr(spy, lambda m, basis=basis: degrees.append(m) or basis(m))
    assert CLAIMS["dimensions"](LocalComplex(POLYGON, 5)) and degrees == [1, 4, 4, 6]


def test_a_center_below_one_keeps_its_sign():
    cell = LocalComplex(POLYGON.replace(center=("1/2", "-1/2")), 3).cell
    assert field_text(cell, scalars(2).fields, 4) == "(x - 1/2)*(y + 1/2)"


def test_the_symbolic_unknowns_are_all_different():
    _, v = _symbolic_vector(5)
    columns = [part.coefficients for part in v.projected]
    columns += [entry for end in (*v.values, *v.gradients) for entry in end]
    assert len({str(entry) for column in columns for (entry,) in column.table}) == 2 * 2 + 2 * 6


def test_the_glued_kernel_is_found_without_elimination_over_q():
    mesh = load_mesh("kershaw:1")
    homology = glue(mesh, 3).homology
    assert homology.known_kernel == 3 and cell_count(mesh) == 16 and cell_count(POLYGON) == 1
    failure = check_glued(mesh, 3, Glued(homology, Block("edge_shear", 0)))[1].failure
    assert failure.place == "edge at ({}, {}) to ({}, {})".format(*mesh.points[0], *mesh.points[1])


def test_normalised_operators_do_not_depend_on_the_size():
    large = POLYGON.replace(vertices=[(3 * x, 3 * y) for x, y in POLYGON.vertices], center=(6, 3))
    with ctx.workprec(200):
        ours, theirs = (Normalised(LocalComplex(polygon, 4)) for polygon in (POLYGON, large))
        for name in OPERATORS:
            assert ours.matrix(name).to_numpy() == pytest.approx(theirs.matrix(name).to_numpy())


def test_the_bound_on_the_interpolator_against_closed_form_integrals():
    height, powers = 1 / 8, [(a, b) for a, b in product(range(5), repeat=2) if a + b <= 4]
    rectangle = Polygon([(0, 0), (1, 0), (1, height), (0, height)])
    plates, h2 = PlatesComplex(rectangle, 3), 1 + height**2
    fields = [
        [f"x^{a} * y^{b}" if c == i else 0 for c in range(3)] for a, b in powers for i in range(3)
    ]
    images = np.hstack([np.array(plates.Sigma.interpolate(f).coefficients, float) for f in fields])

    def mass(m, n, order, length):
        first, second = (np.polynomial.Polynomial.basis(p).deriv(order) for p in (m, n))
        return (first * second).integ()(length)

    terms = (0, 0, 1), (1, 0, h2), (0, 1, h2), (2, 0, h2**2), (1, 1, 2 * h2**2), (0, 2, h2**2)
    scalar = [
        [sum(w * mass(a, c, i, 1) * mass(b, d, j, height) for i, j, w in terms) for c, d in powers]
        for a, b in powers
    ]
    form = images.T @ plates.l2_product.matrix().to_numpy() @ images
    expected = eigvalsh(form, np.kron(scalar, np.diag([1, 2, 1])))[-1] ** 0.5
    assert float(stability_constants(rectangle, 3, 12).interpolator_bound) == pytest.approx(
        expected, rel=1e-6
    )


def test_constants_keep_their_digits_on_a_sliver():
    sliver = Polygon([(0, 0), (4, 3), (2, Fraction(3, 2) + Fraction(1, 10**9))])
    short, long = (stability_constants(sliver, 3, digits).norm_ratio[0] for digits in (8, 60))
    assert float(short) == pytest.approx(float(long), rel=1e-7, abs=0)
    assert stability_constants(catalogue()["square"], 4, 6).interpolator_bound == "1.00000"
