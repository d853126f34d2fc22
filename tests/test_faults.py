"""Each realistic fault in the operators is caught, and each claim catches some fault."""

import pytest

from ddrcheck import Polygon
from ddrcheck.algebra import interval
from ddrcheck.algebra.cell import Cell
from ddrcheck.algebra.edge import Edge
from ddrcheck.algebra.moments import Moments
from ddrcheck.algebra.polynomial import frobenius_weights
from ddrcheck.claims.registry import CLAIMS
from ddrcheck.plates import boundary, calculus, polynomial_spaces, products, spaces, traces
from ddrcheck.plates.interpolators import interpolate_tensor, interpolate_vector
from ddrcheck.plates.local_complex import LocalComplex
from ddrcheck.plates.tensor_reconstruction import TensorReconstruction as Tensor
from ddrcheck.plates.vector_reconstruction import VectorReconstruction as Vector
from tests.planting import planted

# Non-convex, with edges in both directions and x_T away from the origin.
POLYGON = Polygon(
    [(0, 0), (4, 1), (5, 4), (2, 2), (-1, 3)],
    edges=[(0, 1), (2, 1), (2, 3), (4, 3), (4, 0)],
    center=(2, 1),
)

# fmt: off
# name: (function, its text, the faulty text, a claim that must fail)
FAULTS = {
    "off-diagonals count once": (frobenius_weights, "(1, 2, 1)", "(1, 1, 1)", "integration_by_parts"),
    "a wrong monomial integral": (Cell._monomial_integrals, "factorial(n + 2)", "factorial(n + 1)", "integration_by_parts"),
    "ω_TE reversed": (Cell.__init__, "-1 if (i, j) in", "-1 if (j, i) in", "integration_by_parts"),
    "left-handed (t, n)": (Edge.__init__, "(-self.d[1], self.d[0])", "(self.d[1], -self.d[0])", "complex"),
    "a wrong edge mass": (interval.mass, "i + j + 1", "i + j + 2", "integration_by_parts"),
    "no factor 1/2 when solving": (Moments._components, "fmpq(1, weight)", "1", "vector_potential_consistency"),
    "no 1/2 in sym curl": (calculus.sym_curl, " * HALF", "", "sym_curl_consistency"),
    "a sign in rot": (calculus.rot, "t12.derivative(Y) -", "t12.derivative(Y) +", "decomposition"),
    "rot loses a row": (calculus.rot, "t12.derivative(Y) - t22.derivative(X)", "t12.derivative(Y) * 0", "rot_isomorphism"),
    "div drops τ12": (calculus.div, " + t12.derivative(Y)", "", "integration_by_parts"),
    "ℂ transposed": (calculus.curl_of_gradient, "g11, g12, g21, g22 =", "g11, g21, g12, g22 =", "sym_curl_commutation"),
    "ℂ with a trace": (calculus.curl_of_gradient, "g22 - g11", "g22 + g11", "kernel"),
    "H^c without ⊥": (polynomial_spaces.complement, "-w2.times_variable(X)", "w2.times_variable(X)", "decomposition"),
    "H^c without 1/2": (polynomial_spaces.complement, "fmpq(1, 2)", "1", "decomposition"),
    "RT with a rotation": (polynomial_spaces.raviart_thomas, "(5, 2, 1)", "(5, 2, -1)", "kernel"),
    "shear degree too low": (spaces.tensor_space, "Shape(1, k - 2)", "Shape(1, k - 3)", "dimensions"),
    "H degree too high": (spaces.tensor_space, "hessians(k - 4)", "hessians(k - 3)", "dimensions"),
    "vertices of an edge swapped": (spaces.DiscreteTensor.on, "edge.vertices", "edge.vertices[::-1]", "edge_potential_consistency"),
    "shear without the twist": (traces.shear, ".derivative() +", ".derivative() * 0 +", "div_div_commutation"),
    "normal not of unit length": (traces.normal_normal, " * edge.per_length_squared", "", "div_div_commutation"),
    "I_V with a transposed gradient": (interpolate_vector, "grad(v)", "tuple(grad(v)[i] for i in (0, 2, 1, 3))", "boundary_trace"),
    "I_V projects too low": (interpolate_vector, "(part, k - 4)", "(interval.projection(part, k - 5), k - 4)", "boundary_trace"),
    "I_Σ projects too low": (interpolate_tensor, "(shear(edge, tau), k - 2)", "(interval.projection(shear(edge, tau), k - 3), k - 2)", "tensor_potential_consistency"),
    "slope along the normal": (boundary.boundary_function, "edge.d)", "edge.m)", "boundary_trace"),
    "printed sign on τ_E": (boundary.edge_sym_curl, "k - 3) * factor", "k - 3) * -factor", "potential_curl"),
    "printed sign on D_E": (boundary.edge_sym_curl, "derivative() * factor", "derivative() * -factor", "exactness"),
    "D_E from the normal part": (boundary.edge_sym_curl, "dot(trace, edge.d)", "dot(trace, edge.m)", "complex"),
    "P_E from the twist": (boundary.edge_potential, "normal_normal(edge, value)", "twist(edge, value)", "edge_potential_consistency"),
    "ω_TE ignored in the curl": (boundary.curl_term, " * edge.orientation", "", "sym_curl_consistency"),
    "ω_TE ignored in div div": (boundary.div_div_term, " * edge.orientation", "", "div_div_commutation"),
    "ω_EV ignored": (boundary.div_div_term, " * END_SIGNS[end]", "", "complex"),
    "corner terms dropped": (boundary.div_div_term, "corners + bending", "bending", "div_div_commutation"),
    "sign of the shear term": (boundary.div_div_term, "- interval.integral(shear", "+ interval.integral(shear", "complex"),
    "sign of the cell term in C": (Vector.full_sym_curl, "= -self.v", "= self.v", "sym_curl_consistency"),
    "the curl ignores the cell": (Vector.full_sym_curl, "(rot(tau))", "(rot(tau)) * 0", "kernel"),
    "sign in P_V": (Vector.potential_moments, "(-self.full", "(self.full", "vector_potential_consistency"),
    "P_V a degree too low": (Vector.potential, "self.k + 1", "self.k", "vector_potential_consistency"),
    "DD without its cell term": (Tensor.div_div, "(hess(q))", "(hess(q)) * 0", "div_div_commutation"),
    "DD a degree too low": (Tensor.div_div, "self.k - 2", "self.k - 3", "surjectivity"),
    "P_Σ with τ_E for P_E": (Tensor.hessian_moments, "self.edge_potentials", "self.tau.normal_normal", "tensor_potential_consistency"),
    "P_Σ without DD": (Tensor.hessian_moments, "integral(q) +", "integral(q) * 0 +", "tensor_potential_consistency"),
    "P_Σ without τ_H^c": (Tensor.complement_moments, ".values", ".values * 0", "potential_curl"),
    "s with τ_E for P_E": (products.stabilisation, "tau.edge_potentials", "unknowns.normal_normal", "stabilisation"),
    "sign in s": (products.stabilisation, "- unknowns.shear", "+ unknowns.shear", "stabilisation"),
    "s without shear terms": (products._boundary_squares, "edge.length_squared, force", "edge.length_squared, force * 0", "stabilisation"),
    "the product without its cell term": (products.l2_product, "cell_square(potential), ", "", "stabilisation"),
    "the product without s": (products.l2_product, ", *stabilisation(tau, potential.field)", "", "stabilisation"),
    "a weight on the cell term": (products.cell_square, "fmpq(1)", "fmpq(2)", "stabilisation"),
    "the cell term in moments": (products.cell_square, "field.coordinates", "field.values", "stabilisation"),
    "s with a zero weight": (products._boundary_squares, "h2**2", "h2 * 0", "stabilisation"),
}
# fmt: on


@pytest.mark.parametrize("name", FAULTS)
def test_the_fault_is_caught(name):
    function, old, new, claim = FAULTS[name]
    with planted(function, old, new):
        verdict = CLAIMS[claim](LocalComplex(POLYGON, 5))
    assert verdict.status == "fail" and verdict.failure.reason
    assert CLAIMS[claim](LocalComplex(POLYGON, 5)).status == "pass"


def test_every_claim_catches_some_fault():
    assert {claim for *_, claim in FAULTS.values()} == set(CLAIMS)


def test_a_failure_names_the_component_the_place_a_witness_and_the_defect():
    with planted(*FAULTS["ℂ transposed"][:3]):
        failure = CLAIMS["sym_curl_commutation"](LocalComplex(POLYGON, 4)).failure
    assert (failure.component, failure.place) == ("vertex_tensor", "vertex 0, at (0, 0)")
    assert (failure.witness, failure.expected) == ("v = (0, x - 2)", "(0, 0, -1)")
    assert (failure.found, failure.defect) == ("(1, 0, 0)", "(1, 0, 1)")


def test_an_integrator_that_returns_zero_does_not_pass():
    with planted(Cell._monomial_integrals, "(p[0] * q[1] - p[1] * q[0])", "0"):
        local = LocalComplex(POLYGON, 3)
        for claim in ("sym_curl_consistency", "div_div_commutation", "potential_curl"):
            assert not CLAIMS[claim](local)
