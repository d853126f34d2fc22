"""Section 4: the Kirchhoff–Love scheme. These are measurements in doubles, not proofs."""

import math
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import example, given
from hypothesis import strategies as st
from scipy.linalg import eigvalsh

from ddrcheck import InputError, Mesh, load_mesh
from ddrcheck.geometry.families import MESH_FAMILIES
from ddrcheck.solver import solve
from ddrcheck.solver.element.cells import CellShapes
from ddrcheck.solver.element.operators import LocalOperators
from ddrcheck.solver.element.tensors import WEIGHTS
from ddrcheck.solver.problem.data import Problem
from ddrcheck.solver.problem.material import PlateMaterial
from ddrcheck.solver.problem.supports import KINDS
from properties.plates.dense_scheme import DenseScheme
from properties.support import low_degrees, share, small_polygons

moduli = st.fractions(Fraction(1, 100), 100, max_denominator=100)
ratios = st.fractions(0, Fraction(99, 100), max_denominator=100)
PAPER = Problem.checked(None, None, PlateMaterial(1, 0))


@given(modulus=moduli, ratio=ratios, entries=st.lists(st.integers(-9, 9), min_size=3, max_size=3))
def test_the_inverse_law_is_coercive_and_bounded(modulus, ratio, entries):
    """`eq:A.coer.bound`, exactly; and the solver's 𝔸⁻¹ is this one."""
    t11, t12, t22 = entries
    spherical = ratio / (1 + ratio) * (t11 + t22)
    image = [entry / (modulus * (1 - ratio)) for entry in (t11 - spherical, t12, t22 - spherical)]

    def inner(a, b):
        return a[0] * b[0] + 2 * a[1] * b[1] + a[2] * b[2]

    assert inner(image, entries) >= inner(entries, entries) / (modulus * (1 + ratio))
    assert inner(image, image) <= (2 / (modulus * (1 - ratio))) ** 2 * inner(entries, entries)
    found = PlateMaterial.checked(modulus, ratio).law(-1) @ (WEIGHTS * entries) / WEIGHTS
    assert found == pytest.approx(list(map(float, image)), abs=1e-12 / (modulus * (1 - ratio)))


@share(0.2)
@given(polygon=small_polygons, k=low_degrees, modulus=moduli, ratio=ratios)
def test_a_polynomial_of_degree_k_plus_1_is_solved_exactly(polygon, k, modulus, ratio):
    """On one cell, with the boundary data of both kinds. A degree more is not."""
    x, y = (symbol / math.isqrt(int(polygon.diameter_squared)) for symbol in sympy.symbols("x y"))
    mesh = Mesh(polygon.vertices, [range(len(polygon.vertices))])
    material = {"bending_modulus": modulus, "poisson_ratio": ratio}
    exact, beyond = (
        solve(mesh, k, solution=(x + 2 * y) ** n + (x - y) ** (n - 1) * x + 1, **material).error
        for n in (k + 1, k + 2)
    )
    assert exact < 1e-6 * beyond


@share(0.4)
@example("triangular", 0, 1e-4, 3, 0, ["clamped"] * 2 + ["free"] * 2 + ["symmetry"] * 4)
@given(
    family=st.sampled_from(MESH_FAMILIES),
    shear=st.integers(-2, 2),
    noise=st.sampled_from([0, 1e-4]),
    k=low_degrees,
    ratio=ratios,
    bands=st.lists(st.sampled_from(KINDS), min_size=8, max_size=8),
)
def test_a_polynomial_is_solved_exactly_under_any_supports(family, shear, noise, k, ratio, bands):
    """From only the data that each support gives, on a parallelogram that may be slightly bent."""
    square = load_mesh(f"{family}:1")
    x, y = square.coordinates.T
    mesh = Mesh(np.c_[x + shear * y / 2 + noise * np.sin(9 * y), y], square.cells)
    halves = [f"y={side}, x{half}{0.5 + shear * side / 2}" for side in (0, 1) for half in "<>"]
    halves += [f"0<y<1, x-({shear})*y/2{a}0.5, y{b}0.5" for a in "<>" for b in "<>"]
    supports = [f"{kind}:{where}" for kind, where in zip(bands, halves, strict=True)]
    data = {"supports": supports, "poisson_ratio": ratio}
    try:
        exact, beyond = (
            solve(mesh, k, solution=f"(x + 2*y)^{n} + (x - y)^{n - 1} * x + y + 1", **data)
            for n in (k + 1, k + 2)
        )
    except InputError as error:
        assert "not held" in str(error) and "clamped" not in bands and bands.count("simple") < 3
        return
    assert exact.error < 1e-6 * beyond.error
    assert exact.reconstruction_error < 1e-6 * beyond.reconstruction_error


def squares(n):
    points = [(Fraction(i, n), Fraction(j, n)) for j in range(n + 1) for i in range(n + 1)]
    firsts = (i + (n + 1) * j for j in range(n) for i in range(n))
    return Mesh(points, [(c, c + 1, c + n + 2, c + n + 1) for c in firsts])


@pytest.fixture(scope="module", params=["squares", "triangular", "hexagonal"])
def refinements(request):
    if request.param == "squares":
        return [DenseScheme(squares(n), 3, PAPER) for n in (2, 4, 8)]
    return [DenseScheme(load_mesh(f"{request.param}:{n}"), 3, PAPER) for n in (1, 2)]


def least_singular_value(matrix):
    return math.sqrt(eigvalsh(matrix @ matrix.T, subset_by_index=[0, 0])[0])


def test_the_inf_sup_constant_of_b_stays_bounded_below(refinements):
    """Lemma 11. It rises to the root of the clamped unit square's first eigenvalue, 35.99."""
    constants = [least_singular_value(scheme.b) for scheme in refinements]
    assert constants == sorted(constants) and constants[-1] == pytest.approx(35.99, rel=0.005)


def test_the_inf_sup_constant_of_the_scheme_stays_bounded_below(refinements):
    """Lemma 5, for D = 1 and ν = 0."""
    constants = [least_singular_value(scheme.system) for scheme in refinements]
    assert all(0.99 < constant < 1.01 for constant in constants), constants


@pytest.mark.parametrize(("modulus", "ratio"), [(0.01, 0), (1, 0.9), (100, 0.3)])
def test_the_inf_sup_constant_is_at_least_gamma(modulus, ratio):
    """Lemma 5: the hidden constant does not depend on D and ν."""
    gamma = (modulus**2 * (1 + 1 / (modulus * (1 - ratio)) ** 2) ** 2 + 1) ** -0.5
    problem = Problem.checked(None, None, PlateMaterial(modulus, ratio))
    for n in (2, 4):
        assert least_singular_value(DenseScheme(squares(n), 3, problem).system) > gamma / 2


@pytest.mark.parametrize("k", [3, 4])
def test_the_consistency_error_has_order_k(k):
    """Lemma 13, in the dual norm."""
    schemes = (DenseScheme(squares(n), k, PAPER) for n in (3, 6))
    coarse, fine = (np.linalg.norm(s.data - s.system @ s.interpolates) for s in schemes)
    assert math.log2(coarse / fine) == pytest.approx(k, abs=0.2)


def test_condensation_solves_the_whole_system():
    mesh, solution = load_mesh("hexagonal:1"), "exp(x) * cos(2*y)"
    dense = DenseScheme(mesh, 4, Problem.checked(solution, None, PlateMaterial(2, 0.3)))
    error = np.linalg.norm(np.linalg.solve(dense.system, dense.data) - dense.interpolates)
    found = solve(mesh, 4, solution=solution, bending_modulus=2, poisson_ratio=0.3)
    assert found.error == pytest.approx(error, rel=1e-6)


@pytest.mark.parametrize("k", [3, 4, 5])
def test_the_potential_and_the_stabilisation_have_order_k(k):
    """Proposition 12, on a shrinking non-convex cell, relative to |T|^½."""
    dart, errors = np.array([(0, 0), (1, 0.5), (0, 1), (0.25, 0.5)]), []
    for h in (1 / 16, 1 / 32):
        local = LocalOperators(CellShapes(h * dart[None] + [0.3, 0.1]), np.ones((1, 4)), k)
        sigma, bases, cells = PAPER.interpolates(local)[0][0], local.bases, local.cells
        offsets, weights = cells.quadrature(k)
        basis = bases.projector[0].T / weights[0, :, None]
        found = basis @ (local.tensor_potential[0] @ sigma).reshape(3, -1).T @ cells.rotation[0]
        misfit = np.sqrt(weights[0, :, None]) * (
            found + PAPER.field.hessian(offsets[0] + cells.centers)
        )
        errors.append(
            np.array([np.linalg.norm(misfit), np.linalg.norm(local.stabilisation[0] @ sigma)]) / h
        )
    assert np.log2(errors[0] / errors[1]) == pytest.approx(k, abs=0.15)


@pytest.mark.parametrize("k", [3, 4, 5])
@pytest.mark.parametrize("family", MESH_FAMILIES)
def test_the_error_has_order_k(family, k):
    """Theorem 6, and the paper's Figure 2."""
    coarse, fine = (solve(f"{family}:{level}", k) for level in (2, 3))
    step = math.log(coarse.h / fine.h)
    assert math.log(coarse.error / fine.error) / step > k - 0.3
    # u* gains two orders. Its own rate nears k + 2 unevenly.
    assert all(p.reconstruction_error < p.h**2 * p.error for p in (coarse, fine))
