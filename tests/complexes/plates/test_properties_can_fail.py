"""The properties that are not claims each pass on a fixed case, and fail there on a planted fault."""

import subprocess
import sys
from fractions import Fraction

import pytest

from ddrcheck import Polygon, catalogue, load_mesh
from ddrcheck.algebra.polynomials.edge import ExactEdge
from ddrcheck.api import smooth
from ddrcheck.complexes import named
from ddrcheck.define import Vertex
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.solver.element.operators import LocalOperators
from ddrcheck.solver.linear.condensation import Condensed
from ddrcheck.solver.problem.data import Problem
from ddrcheck.solver.problem.material import PlateMaterial
from ddrcheck.verification.constants.spectra import Spectra
from ddrcheck.verification.gluing.sweep import Sweep
from properties import test_invariance as any_invariance
from properties import test_meshes as meshes
from properties import test_proofs as proofs
from properties.plates import test_constants as bounds
from properties.plates import test_invariance as invariance
from properties.plates import test_limits as limits
from properties.plates import test_scheme as scheme
from properties.plates import test_smooth_fields as smooth_fields
from properties.plates.dense_scheme import DenseScheme
from tests.complexes.plates.faults import FAULTS
from tests.planting import planted
from tests.support import ROOT

TRIANGLE = Polygon([(0, 0), (3, 1), (1, 2)], edges=[(0, 1), (2, 1), (2, 0)])
HALF = Fraction(1, 2)


def case(test, *arguments):
    inner = test.hypothesis.inner_test if hasattr(test, "hypothesis") else test

    def run():
        # A complex is looked up each time, since a planted fault makes a new one.
        inner(*(a() if a is named else a for a in arguments))

    return pytest.param(run, id=test.__name__)


def refined(test):
    def run():
        test([DenseScheme(scheme.squares(n), 3, scheme.PAPER) for n in (4, 8)])

    return pytest.param(run, id=test.__name__)


NO_ORIENTATION = FAULTS["ω_TE ignored in div div"][:3]
WRONG_WEIGHT = "plates.spaces", "h**3", "h**2"
NO_SHEAR = LocalOperators.boundary_form, "-measure * values", "0 * measure * values"
WEAK_DIV_DIV = LocalOperators.div_div, "@ moments", "@ moments * 1e-4"
SWAPPED_ENDS = LocalOperators.traces, "[k - 2 + end]", "[k - 1 - end]"

# fmt: off
PLANTED = [
    (case(invariance.test_reversing_edges, TRIANGLE, 3), NO_ORIENTATION),
    (case(invariance.test_renumbering, TRIANGLE, 3, 1, -1), ("plates.calculus", "E.omega * E.integral", "E.omega * (1 if E._edge.index else 2) * E.integral")),
    (case(invariance.test_translating, TRIANGLE, 3, Fraction(3), HALF), (Vertex.square, "4 * field._power)", "4 * field._power) * (1 + int(self._cell.center[0]))")),
    (case(invariance.test_scaling, TRIANGLE, 3, Fraction(2)), WRONG_WEIGHT),
    (case(invariance.test_rotating, TRIANGLE, 3, Fraction(2)), FAULTS["off-diagonals count once"][:3]),
    (case(limits.test_the_printed_signs_keep_the_ranks_but_break_the_complex, TRIANGLE, 3), (LocalComplex.rows, "if self.as_printed", "if False")),
    (case(limits.test_above_degree_k_commutation_fails_in_the_complement_only, TRIANGLE, 3, 1), FAULTS["printed sign on D_E"][:3]),
    (case(limits.test_each_hole_adds_three_to_the_cohomology, [TRIANGLE], 3), NO_ORIENTATION),
    (case(smooth_fields.test_div_div_commutes_to_40_digits, TRIANGLE, 3), (smooth._values, "part).value", "part).value * (1 + sympy.S(10) ** -35)")),
    (case(meshes.test_the_cohomology_follows_the_betti_numbers, named, load_mesh("kershaw:1"), 0), NO_ORIENTATION),
    (case(meshes.test_the_sweep_gives_what_elimination_gives, named, load_mesh("kershaw:1"), 0, False), (Sweep.nullity, "- piece.rank()", "- 1")),
    (case(meshes.test_several_pieces_each_with_its_holes, named, [0, 1], 0), FAULTS["printed sign on D_E"][:3]),
    (case(any_invariance.test_scaling_and_reversing_edges_change_no_constant, named, TRIANGLE, 0, Fraction(7)), WRONG_WEIGHT),
    (case(bounds.test_the_interpolator_is_bounded_whatever_h, TRIANGLE, Fraction(7), [0] * 6), (Spectra.interpolator, "self.root(space) @", "self.root(space) * 1e-2 @")),
    (case(proofs.test_the_formal_cell_specialises_to_drawn_polygons, catalogue()["dart"]), (ExactEdge._trace, "self.d[0], self.start[1]", "self.d[1], self.start[1]")),
    (case(scheme.test_the_inverse_law_is_coercive_and_bounded, Fraction(2), HALF, [1, 2, 3]), (PlateMaterial.law, "(1 + ratio)", "(1 + 2 * ratio)")),
    (case(scheme.test_a_polynomial_of_degree_k_plus_1_is_solved_exactly, TRIANGLE, 3, Fraction(2), HALF), (Problem.boundary_term, "given.corners *", "0 *")),
    (refined(scheme.test_the_inf_sup_constant_of_b_stays_bounded_below), NO_SHEAR),
    (refined(scheme.test_the_inf_sup_constant_of_the_scheme_stays_bounded_below), WEAK_DIV_DIV),
    (case(scheme.test_the_inf_sup_constant_is_at_least_gamma, 1, 0.9), WEAK_DIV_DIV),
    (case(scheme.test_the_consistency_error_has_order_k, 3), SWAPPED_ENDS),
    (case(scheme.test_condensation_solves_the_whole_system), (Condensed.__init__, "= -(root", "= (root")),
    (case(scheme.test_the_potential_and_the_stabilisation_have_order_k, 3), SWAPPED_ENDS),
    (case(scheme.test_the_error_has_order_k, "triangular", 3), SWAPPED_ENDS),
]
# fmt: on


@pytest.mark.slow
@pytest.mark.parametrize(
    ("run", "fault"), [pytest.param(*run.values, fault, id=run.id) for run, fault in PLANTED]
)
def test_the_property_fails_on_its_fault(run, fault):
    run()
    with planted(*fault), pytest.raises(AssertionError):
        run()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "status"), [("examples/edge_potential.py:snapshot", 0), ("builtins:dict", 1)]
)
def test_the_properties_hunt_the_implementation_named(tmp_path, name, status):
    name = str(ROOT / name) if ".py" in name else name
    options = "--implementation", name, "--ddrcheck-examples=3", "-p", "no:cacheprovider"
    command = [sys.executable, "-m", "pytest", ROOT / "properties", "-k", "implementation_conforms"]
    done = subprocess.run([*command, *options], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == status, done.stdout
    assert ("invalid_snapshot" in done.stdout) is bool(status)
