"""A code's solution: wrong data are caught and named, and the round-off of its solve is not."""

import numpy as np
import pytest

from ddrcheck import Mesh, Polygon
from ddrcheck.checking.snapshots.meshes.cell_references import references
from ddrcheck.checking.snapshots.meshes.global_frame import GlobalFrame
from ddrcheck.checking.snapshots.meshes.manufactured import Manufactured
from ddrcheck.checking.snapshots.meshes.saddle_point import SaddlePoint, SystemShare
from ddrcheck.checking.snapshots.meshes.sites import Sites
from ddrcheck.complexes import named
from ddrcheck.testing import compare
from tests.checking.snapshots.editing import check
from tests.checking.snapshots.mesh_editing import THREE, exported, numbers


def strip(thickness):
    points = [(x, y * thickness + x / 2) for y in (0, 1) for x in (0, 0.375, 1)]
    return Mesh(points, [(0, 1, 4, 3), (1, 2, 5), (1, 5, 4)])


def system_of(snapshot):
    cells, complex = snapshot["cells"], named()
    polygons = [Polygon(c["vertices"], edges=c["edges"], center=c["center"]) for c in cells]
    frame, shares = GlobalFrame(complex, 3, Sites(polygons)), []
    problem = Manufactured.read(complex, snapshot["solution"]["exact"], snapshot["solution"])
    for number in frame.cells:
        with references([frame.placed(number)]) as (cell,):
            shares.append(SystemShare.of(cell, problem))
    return SaddlePoint(frame, shares)


def solved(edit=lambda matrix, right, split: None, mesh=THREE, **keys):
    """By LU in doubles, as a code would."""
    snapshot = exported("solution", mesh=mesh)
    snapshot["solution"] |= keys
    system = system_of(snapshot)
    matrix, right = system.matrix.toarray(), system.right.copy()
    edit(matrix, right, system.split)
    sigma, u = np.split(np.linalg.solve(matrix, right), [system.split])
    snapshot["solution"] |= {"Sigma": sigma, "P": u}
    return snapshot


def scaled(rows, factor):
    def edit(matrix, right, split):
        right[rows(split)] *= factor

    return edit


def load(split):
    return slice(split, None)


def failure(snapshot):
    comparison = compare(snapshot)
    assert comparison.culprit == "solution"
    return str(comparison)


@pytest.mark.parametrize(("factor", "words"), [(2, "2"), (1 + 1e-7, "1.0000001")])
def test_a_scaled_load(factor, words):
    assert f"the load is multiplied by the constant {words}" in failure(
        solved(scaled(load, factor))
    )


def test_a_load_that_is_wrong_in_one_cell():
    text = failure(solved(scaled(lambda split: slice(split + 3, split + 6), 0)))
    assert "the load in cell 1 is missing" in text and "equations of cell_scalar" in text
    assert "its quadrature" in failure(solved(scaled(lambda split: split + 4, 1.01)))


def test_a_wrong_boundary_term():
    snapshot = exported("solution")
    slopes = [numbers(snapshot, "Sigma", cell, component="edge_normal_normal") for cell in range(3)]
    text = failure(solved(scaled(lambda _: np.unique(np.concatenate(slopes)), -1)))
    assert "normal slope of u has the wrong sign" in text and "only on the boundary" in text
    one = numbers(snapshot, "Sigma", 0, edge=0)
    text = failure(solved(scaled(lambda _: one, 1 + 1e-5)))
    assert "only on the boundary" in text and "edge from (0, 0) to (0.5, 0) in cell 0" in text
    assert "whole boundary term is missing" in failure(solved(scaled(lambda n: slice(n), 0)))


def test_a_weight_is_declared_or_named():
    snapshot = solved(stabilisation=1)
    assert compare(snapshot).ok
    del snapshot["solution"]["stabilisation"]
    assert 'add "stabilisation": 1 to solution' in failure(snapshot)


def test_a_weight_is_not_blamed_on_the_boundary_of_a_single_cell():
    snapshot = solved(mesh=Mesh([(0, 0), (1, 0), (0, 1)], [(0, 1, 2)]), stabilisation=1)
    snapshot["solution"]["stabilisation"] = 1.001
    assert "stabilisation is multiplied" in (text := failure(snapshot)) and "boundary" not in text


def test_another_sign_for_the_moment_and_a_value_that_is_not_finite():
    snapshot = exported("solution")
    snapshot["solution"]["Sigma"] = [-value for value in snapshot["solution"]["Sigma"]]
    assert "solution.Sigma has the wrong sign" in failure(snapshot)
    snapshot["solution"]["P"][2] = None
    assert "solution.P[2] is not finite" in failure(snapshot)


def test_a_wrong_assembly_shows_in_the_solution_alone():
    snapshot = exported("solution")
    own = [set(numbers(snapshot, "Sigma", cell)) for cell in range(3)]
    shared = list(own[0] & own[1] | own[1] & own[2] | own[0] & own[2])

    def halved(matrix, right, split):
        matrix[np.ix_(shared, shared)] /= 2

    def one_cell(matrix, right, split):
        matrix[np.ix_(*[list(own[2])] * 2)] *= 1.01

    assert "overwritten instead of added" in failure(solved(halved))
    assert "only equations of cell 2 fail" in failure(solved(one_cell))


@pytest.mark.parametrize(
    ("exact", "idle"),
    [
        ("x^4 + x*y^3", ["the stabilisation, as u has degree k + 1 or less"]),
        ("x^5 - 10*x^3*y^2 + 5*x*y^4", ["the load"]),
        ("1 + x", ["the load", "the stabilisation, as u has degree k + 1 or less"]),
        ("sin(pi*x)*exp(y/2) + sqrt(9 + x)", []),
    ],
)
def test_a_pass_says_what_u_does_not_try(exact, idle):
    found = check(compare(solved(exact=exact)), "solution")
    assert found.status == "pass" and list(found.unexercised) == idle


def test_a_formula_that_no_polynomial_resolves_gives_no_verdict():
    snapshot = exported("solution")
    snapshot["solution"]["exact"] = "abs(x - 0.3)"
    assert "no reference" in check(compare(snapshot), "solution").notes[0]
    assert compare(snapshot, require="solution").verdict == "inconclusive"


def test_the_reference_does_not_lose_what_a_solve_loses():
    """The same deflection from two orders of the cells, whose systems round differently."""
    mesh = strip(2**-6)
    turned = Mesh(mesh.points, mesh.cells[::-1])
    first, second = (np.reshape(exported(mesh=m)["solution"]["P"], (3, 3)) for m in (mesh, turned))
    assert np.abs(first - second[::-1]).max() < 1e-15 * np.abs(first).max()


def test_round_off_is_allowed_for_but_hides_no_scaled_load():
    mesh = strip(2**-5)
    found = check(compare(solved(mesh=mesh)), "solution")
    assert found.status == "pass" and found.error > 1e-9 and "round-off" in found.notes[0]
    assert "the load is multiplied" in failure(solved(scaled(load, 1.01), mesh))
    assert check(compare(solved(mesh=strip(2**-7))), "solution").status == "inconclusive"
    assert "solution" not in exported(mesh=strip(2**-12))


@pytest.mark.parametrize("edge", [0, 2, 3])
def test_nor_a_boundary_term_that_is_wrong_on_one_edge(edge):
    rows = numbers(exported(mesh=(mesh := strip(2**-5))), "Sigma", 0, edge=edge)
    assert "(0" in failure(solved(scaled(lambda _: rows, 1.001), mesh))


def displaced(mesh, step):
    """The check on the reference's solution, moved by a step."""
    snapshot = exported("solution", mesh=mesh)
    system = system_of(snapshot)
    sigma, u = np.split(system.solution + step(system), [system.split])
    snapshot["solution"] |= {"Sigma": sigma, "P": u}
    return check(compare(snapshot), "solution")


def softest(size):
    """The step that the equations resist least, as the error of a stable solve is."""

    def step(system):
        direction = np.linalg.svd(system.matrix.toarray())[2][-1]
        return size * np.linalg.norm(system.solution) * direction

    return step


def test_an_error_is_excused_only_with_the_size_and_the_residual_of_round_off():
    def scattered(system):
        noise = np.random.default_rng(1).normal(size=system.size)
        return softest(1e-7)(system) + 1e-10 * system.solution * noise

    def more_load(system):
        extra = system.right * (np.arange(system.size) >= system.split)
        return softest(1e-8)(system) + 2e-11 * system.response(extra)

    thin = strip(2**-5)
    assert displaced(thin, softest(1e-7)).status == "pass"
    assert displaced(thin, scattered).status == "fail"
    assert "the load is multiplied" in displaced(thin, more_load).notes[0]
    assert displaced(strip(1), softest(1e-8)).status == "fail"


def test_quadrature_is_blamed_only_for_a_u_that_is_no_polynomial_and_for_no_pattern():
    exact = "sin(pi*x)*exp(y/2)"
    assert "no polynomial" in failure(solved(scaled(lambda n: n + 4, 1.01), exact=exact))
    assert "no polynomial" not in failure(solved(scaled(load, 2), exact=exact))
