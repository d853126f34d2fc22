"""The public API, as a researcher uses it."""

import json

import mpmath
import numpy as np
import pytest
import sympy
from sympy import Matrix, Rational, exp, pi, sin, sqrt, symbols

from ddrcheck import InputError, PlatesComplex, Polygon
from tests.support import DATA, needs_shared

x, y, s = symbols("x y s")
TAU = Matrix([[x**3 * y, x - y**4], [x - y**4, x * y]])


@pytest.fixture(scope="module")
def dart():
    return PlatesComplex("dart", 4)


@needs_shared
@pytest.mark.parametrize("number", range(4))
def test_reference_values(number):
    reference = json.loads((DATA / "reference_values.json").read_text(encoding="utf-8"))
    case = reference["cases"][number]
    plates = PlatesComplex(Polygon(case["vertices"], center=case["center"]), case["degree"])
    v, tau = plates.V.interpolate(reference["v"]), plates.Sigma.interpolate(reference["tau"])
    point = dict(zip((x, y), map(Rational, reference["point"]), strict=True))
    for name, element in (("full_sym_curl", v), ("vector_potential", v), ("tensor_potential", tau)):
        found = list(getattr(plates, name)(element).subs(point))
        assert found[:2] + found[3:] == [Rational(value) for value in case[name]]
    assert plates.div_div(tau).subs(point) == Rational(case["div_div"])


def test_components_are_the_papers_quantities():
    tau = PlatesComplex("triangle", 3).Sigma.interpolate([x, 0, 0])
    # On the hypotenuse t = (−1, 1)/√2 and n = (−1, −1)/√2, so τn·t = x/2 and div τ = (1, 0).
    assert tau["edge_shear", 1] == -1 / (2 * sqrt(2)) - 1 / sqrt(2)
    assert tau["edge_normal_normal"] == [0, Rational(1, 4), 0]
    assert tau["vertex_tensor", 1] == Matrix([[1, 0], [0, 0]])
    assert "edge_shear[1] = -3*sqrt(2)/4" in repr(tau)


def test_the_default_center_is_the_centroid():
    field = [x**3, y**3, x * y]
    default = PlatesComplex("triangle", 3).Sigma.interpolate(field)["cell_complement"]
    for center, same in ((("1/3", "1/3"), True), (("1/4", "1/4"), False)):
        moved = PlatesComplex(Polygon([(0, 0), (1, 0), (0, 1)], center=center), 3)
        assert (moved.Sigma.interpolate(field)["cell_complement"] == default) is same


def test_irrational_and_symbolic_coefficients_stay_exact(dart):
    a = symbols("a")
    v = Matrix([a * x**4 + pi * y, sqrt(2) * x * y])
    assert dart.vector_potential(dart.V.interpolate(v)) == v


def test_fields_may_be_text_floats_or_use_real_symbols(dart):
    real = symbols("x", real=True)
    assert dart.V.interpolate(["x^2 / 2", "0.1"]) == dart.V.interpolate([0.5 * real**2, "1/10"])
    assert dart.V.interpolate([0.1, 0]) != dart.V.interpolate(["0.1", 0])


def test_elements_are_vectors(dart):
    a, b = dart.Sigma.interpolate(TAU), dart.Sigma.interpolate([y, 1, x])
    assert 2 * a - b == dart.Sigma.interpolate(2 * TAU - Matrix([[y, 1], [1, x]]))
    assert sum([a, a]) / 2 == a
    assert a != b and (a - a).is_zero and not a.is_zero
    assert dart.Sigma.element(a.coefficients) == a


def test_matrices_compose_as_the_operators_do(dart):
    curl, div_div = dart.sym_curl.matrix(), dart.div_div.matrix()
    assert curl.rows == div_div.columns == dart.Sigma.labels and curl.columns == dart.V.labels
    assert (div_div.to_sympy() * curl.to_sympy()).expand().is_zero_matrix
    assert not (dart.div_div @ dart.sym_curl).matrix().to_numpy().any()
    lemma = (dart.tensor_potential @ dart.sym_curl).matrix()
    assert lemma.to_sympy() == dart.full_sym_curl.matrix().to_sympy()
    v = dart.V.interpolate([x**5, x * y**4])
    assert (curl.to_sympy() * v.coefficients).expand() == dart.sym_curl(v).coefficients


def test_labels_name_the_basis_functions(dart):
    for number in (0, 13, dart.V.dimension - 1):
        component, function = dart.V.labels[number].split(": ")
        name, _, place = component.rstrip("]").partition("[")
        unit = dart.V.element(np.eye(dart.V.dimension, dtype=int)[number].tolist())
        value = unit[name, int(place)] if place else unit[name]
        assert list(value) == list(sympy.sympify(function))


def test_forms_agree_with_their_matrices():
    plates = PlatesComplex("scalene", 3)
    a, b = plates.Sigma.interpolate(TAU), plates.Sigma.interpolate([y**3, x**3, 1])
    for form in (plates.stabilisation, plates.l2_product, plates.component_product):
        matrix = form.matrix()
        exact = matrix.to_sympy()
        assert (a.coefficients.T * exact * b.coefficients)[0].expand() == form(a, b) != 0
        np.testing.assert_allclose(matrix.to_numpy(), np.array(exact.evalf(30), float), rtol=3e-16)
        with mpmath.workdps(80):
            entry = mpmath.mpf(exact[-1, -1].evalf(80))
            assert abs(matrix.to_mpmath(60)[exact.rows - 1, exact.cols - 1] / entry - 1) < 1e-59
    assert plates.component_norm(a) ** 2 == plates.component_product(a, a)


@pytest.mark.parametrize("name", ["dart", "far", "tiny"])
def test_smooth_fields_are_interpolated_like_polynomials(name):
    plates, one = PlatesComplex(name, 4), sin(x) ** 2 + sympy.cos(x) ** 2
    for space, field in ((plates.V, Matrix([x**5, x * y**3])), (plates.Sigma, TAU)):
        exact, rounded = space.interpolate(field), space.interpolate(field * one, digits=30)
        assert (exact.digits, rounded.digits) == (None, 30)
        size = max(abs(exact.coefficients.evalf()))
        assert max(abs((exact - rounded).coefficients)) < 1e-30 * size


def test_a_field_need_not_be_smooth_outside_the_cell():
    plates = PlatesComplex([(0, 0), (4, 0), (4, 1), (1, 1), (1, 4), (0, 4)], 3)
    pole_in_the_notch = 1 / ((x - Rational(9, 4)) ** 2 + (y - Rational(9, 4)) ** 2)
    assert plates.V.interpolate([pole_in_the_notch, exp(x)], digits=10).digits == 10


def test_claims_and_ranks(dart):
    assert dart.check_all() and dart.cohomology == (3, 0, 0)
    assert dart.dimensions == {"V": 44, "Sigma": 47, "P": 6}
    assert dart.ranks == {"sym_curl": 41, "div_div": 6}
    printed = PlatesComplex("dart", 4, as_printed=True)
    assert not printed.check("complex") and printed.cohomology is None
    assert not printed.check_all() and not all(printed.check_all())
    assert printed.ranks == dart.ranks
    assert np.linalg.matrix_rank(dart.sym_curl.matrix()) == 41


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda c: c.V.interpolate([x, y, 1]), "expected a vector"),
        (lambda c: c.Sigma.interpolate([[1, x], [y, 1]]), "not symmetric"),
        (lambda c: c.V.interpolate(["__import__('os')", 0]), "expression"),
        (lambda c: c.V.interpolate([x**61, 0]), "limit of 60"),
        (lambda c: c.V.interpolate([float("nan"), 0]), "not finite"),
        (lambda c: c.V.interpolate([sin(s * x), 0]), "x and y only"),
        (lambda c: c.V.interpolate([sqrt(-1 - x**2), 0]), "no finite real value"),
        (lambda c: c.V.element([1, 2]), "expected 44 coefficients"),
        (lambda c: c.div_div(c.V.interpolate([x, y])), "element of Sigma, found one of V"),
        (lambda c: c.div_div(TAU), "interpolate a field first"),
        (lambda c: c.sym_curl @ c.div_div, "does not act on"),
        (lambda c: c.V.interpolate([x, y])["shear"], "there are cell_vector"),
        (lambda c: c.V.interpolate([x, y])["vertex_vector", 4], "limit of 3"),
        (lambda c: c.check("exact"), "no claim 'exact'"),
        (lambda c: PlatesComplex("square", 2), "k = 2 is too low"),
    ],
)
def test_misuse_is_explained(dart, misuse, message):
    with pytest.raises(InputError, match=message):
        misuse(dart)
