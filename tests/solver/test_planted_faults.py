"""Faults in the supports and in the scheme's weight, each caught without any outside data."""

from functools import partial

import pytest

from ddrcheck.solver.element.reconstruction import reconstructed
from ddrcheck.solver.problem.conditions import Conditions
from ddrcheck.solver.problem.material import PlateMaterial
from properties.plates import test_scheme as scheme
from tests.planting import planted
from tests.solver import test_as_meant

BANDS = ["free", "free", "simple", "free", "clamped", "simple", "free", "free"]
POLYNOMIAL = partial(
    scheme.test_a_polynomial_is_solved_exactly_under_any_supports.hypothesis.inner_test,
    *("hexagonal", 1, 0, 3, 0.3, BANDS),
)
QUARTER = partial(test_as_meant.test_a_quarter_model_is_the_whole_plate, ["simple"], 4.062353e-3)
FAULTS = {
    "the weight is 1/(D(1 − ν))": (
        scheme.test_condensation_solves_the_whole_system,
        (PlateMaterial.stabilisation.fget, "(1 + self", "(1 - self"),
    ),
    "D_E is left free": (POLYNOMIAL, (Conditions.subspace, "~_may_sink(kinds)", "1")),
    "τ_E is left free": (POLYNOMIAL, (Conditions.subspace, "~_may_turn(kinds)", "1")),
    "the jump of τ_V n·t is left free": (
        POLYNOMIAL,
        (Conditions._impose, "(2 * ends - 1)", "(0 * ends)"),
    ),
    "τ_V n·n is left free": (
        POLYNOMIAL,
        (Conditions._impose, "dyad(normals, normals)", "0 * dyad(normals, normals)"),
    ),
    "a line of symmetry bears no moment": (
        QUARTER,
        (Conditions._impose, "!= SYMMETRY", "!= -2"),
    ),
    "u* has the wrong affine part": (POLYNOMIAL, (reconstructed, "affine - ", "affine + ")),
}


@pytest.mark.parametrize(("run", "fault"), FAULTS.values(), ids=FAULTS)
def test_the_fault_is_caught(run, fault):
    run()
    with planted(*fault), pytest.raises(AssertionError):
        run()
