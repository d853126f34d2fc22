"""A system and a solution with a stabilisation of the code's own design."""

import numpy as np
import pytest

from tests.checking.judging.meshes.systems.support import EXAMPLE, checked, code


def with_own_stabilisation(strength=1.0):
    """It penalises the vertices' differences more than the paper does. Also gives the solution."""
    mine = code()
    for cell, own in zip(mine.plate.cells, mine.plate.numbers, strict=True):
        values = EXAMPLE["at"](cell.potential(), cell.corners).transpose(3, 1, 2, 0)
        gaps = (values - cell.values).reshape(-1, len(own))
        mine.matrix[np.ix_(own, own)] += strength * gaps.T @ gaps
    sigma, deflection = np.split(np.linalg.solve(mine.matrix, mine.right), [mine.split])
    return mine, {"Sigma": sigma, "P": deflection}


def snapshot(mine, vectors, stabilisation="any"):
    mesh = mine.with_system(stabilisation="any")
    material = {key: value for key, value in mine.problem.items() if key != "exact"}
    product = mine.matrix[: mine.split, : mine.split]
    mesh.add_operator("compliance_product", product, stabilisation="any", **material)
    mesh.add_solution(**mine.problem, stabilisation=stabilisation, **vectors)
    return mesh


@pytest.mark.parametrize("name", ["system", "solution"])
def test_they_are_judged_by_the_product_that_passed(name):
    assert checked(snapshot(*with_own_stabilisation()), name).status == "pass"


def test_the_solution_of_another_product_fails():
    mine, (_, other) = with_own_stabilisation()[0], with_own_stabilisation(1.001)
    assert checked(snapshot(mine, other), "solution").status == "fail"


def test_a_product_that_fails_vouches_for_nothing():
    mesh = snapshot(*with_own_stabilisation(-100))
    statuses = [checked(mesh, name).status for name in ("compliance_product", "system", "solution")]
    assert statuses == ["fail", "skipped", "skipped"]


def test_leaving_it_undeclared_is_named():
    check = checked(snapshot(*with_own_stabilisation(), stabilisation=None), "solution")
    assert check.status == "fail" and 'add "stabilisation": "any" to solution' in check.notes[1]
