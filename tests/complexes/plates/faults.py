"""Realistic faults in the plates operators, each with a claim that must catch it."""

from ddrcheck.algebra.polynomials import interval
from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.algebra.polynomials.edge import ExactEdge
from ddrcheck.algebra.polynomials.moments import Moments
from ddrcheck.algebra.polynomials.polynomial import frobenius_weights
from ddrcheck.complexes.plates import (
    boundary,
    calculus,
    polynomial_spaces,
    products,
    spaces,
    traces,
)
from ddrcheck.complexes.plates.interpolators import interpolate_tensor, interpolate_vector
from ddrcheck.complexes.plates.tensor_reconstruction import TensorReconstruction as Tensor
from ddrcheck.complexes.plates.vector_reconstruction import VectorReconstruction as Vector
from ddrcheck.discrete import squares
from ddrcheck.discrete.local_complex import LocalComplex

DEGREE = 5
# Each is zero on the interpolates of the polynomials that the potential reproduces: a coefficient of
# DD τ above degree k − 3, and the gap between v_∂ and P_V v at a vertex.
_OFF_SIGMA = "self.div_div.field[0].coefficients.premultiplied(Matrix.sparse(1, self.div_div.basis.size, [(0, self.div_div.basis.size - 1, 1)]))"
_OFF_V = "(self.boundary[0][0] - self.cell.edges[0].restrict(Moments(self.cell, rotated_complement(self.k + 1), moments.value()).field)[0]).coefficients.premultiplied(Matrix.identity(1, self.k + 1))"


def _spread(row, rows):
    """One row as the last of many."""
    return f"{row}.premultiplied(Matrix.sparse({rows}, 1, [({rows} - 1, 0, 1)]))"


def _truncated(field, degree):
    """A field without its monomials above a degree."""
    return f"tuple(p.mapped(type(cell.edges[0].trace(0)).identity(({degree} + 1) * ({degree} + 2) // 2, p.coefficients.rows), {degree}) for p in {field})"


# fmt: off
FAULTS = {
    "off-diagonals count once": (frobenius_weights, "(1, 2, 1)", "(1, 1, 1)", "integration_by_parts"),
    "a wrong monomial integral": (ExactCell._monomial_integrals, "factorial(n + 2)", "factorial(n + 1)", "integration_by_parts"),
    "ω_TE reversed": (ExactCell.__init__, "-1 if (i, j) in", "-1 if (j, i) in", "integration_by_parts"),
    "left-handed (t, n)": (ExactEdge.__init__, "(-self.d[1], self.d[0])", "(self.d[1], -self.d[0])", "complex"),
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
    "shear degree too low": (spaces.tensor_space, "Shape(1, k - 2,", "Shape(1, k - 3,", "dimensions"),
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
    "sign in P_V": (Vector.potential, "= -self.full", "= self.full", "vector_potential_consistency"),
    "P_V's boundary term doubled": (Vector.potential_boundary_term, ".summed()", ".summed() * 2", "vector_potential_consistency"),
    "DD without its cell term": (Tensor.div_div, "(hess(q))", "(hess(q)) * 0", "div_div_commutation"),
    "DD a degree too low": (Tensor.div_div, "self.k - 2", "self.k - 3", "surjectivity"),
    "P_Σ with τ_E for P_E": (Tensor.potential_boundary_term, "self.edge_potentials", "self.tau.normal_normal", "tensor_potential_consistency"),
    "P_Σ without DD": (Tensor.potential, "integral(q) +", "integral(q) * 0 +", "tensor_potential_consistency"),
    "P_Σ without τ_H^c": (Tensor.potential, "on_complement.values", "on_complement.values * 0", "potential_curl"),
    "s with τ_E for P_E": (products.stabilisation, "tau.edge_potentials", "unknowns.normal_normal", "stabilisation"),
    "sign in s": (products.stabilisation, "- unknowns.shear", "+ unknowns.shear", "stabilisation"),
    "s without shear terms": (products._boundary_squares, "edge.length_squared, force)", "edge.length_squared, force * 0)", "stabilisation"),
    "the product without its cell term": (products.l2_product, "*field_squares(tau.cell, tau.potential.field), ", "", "stabilisation"),
    "the product without s": (products.l2_product, ", *stabilisation(tau)", "", "stabilisation"),
    "a weight on the cell term": (squares.field_squares, "count**2", "2 * count**2", "stabilisation"),
    "the cell term of another field": (products.l2_product, "tau.potential.field", "tau.potential.field[::-1]", "stabilisation"),
    "s times zero in the product": (products.l2_product, "*stabilisation(tau)", "*(Square(s.place, s.weight_squared, s.mass, s.values * 0) for s in stabilisation(tau))", "stabilisation"),
    "s with no weight in the product": (products.l2_product, "*stabilisation(tau)", "*(Square(s.place, s.weight_squared * 0, s.mass, s.values) for s in stabilisation(tau))", "stabilisation"),
    "s with no mass in the product": (products.l2_product, "*stabilisation(tau)", "*(Square(s.place, s.weight_squared, s.mass * 0, s.values) for s in stabilisation(tau))", "stabilisation"),
    "P_Σ wrong off the interpolates": (Tensor.potential, "on_complement.values", f"on_complement.values + {_spread(_OFF_SIGMA, 'upsilon.size')}", "tensor_potential_consistency"),
    "P_Σ wrong in its top moment only": (Tensor.potential, "on_hessians.value()", f"on_hessians.value() + {_spread(_OFF_SIGMA, 'q[0].coefficients.columns')}", "tensor_potential_consistency"),
    "P_V wrong in its top moment only": (Vector.potential, "moments.value()", f"moments.value() + {_spread(_OFF_V, 'tau[0].coefficients.columns')}", "vector_potential_consistency"),
    "P_E wrong off the interpolates": (Tensor.edge_potentials, "self.tau.on(edge))", "self.tau.on(edge)) + Polynomial(self.tau.shear[edge.index].coefficients.premultiplied(Matrix.identity(1, self.k - 1)), 0, 1)", "edge_potential_consistency"),
    "I_Σ's complement stops at k − 1": (interpolate_tensor, "(cell, tau, complement", f"(cell, {_truncated('tau', 'k - 1')}, complement", "tensor_potential_consistency"),
    "I_V's cell unknown stops at k": (interpolate_vector, "(cell, v, vectors", f"(cell, {_truncated('v', 'k')}, vectors", "vector_potential_consistency"),
    "the cell ignores x_T": (ExactCell.__init__, "polygon.center or polygon.centroid", "polygon.centroid", "decomposition"),
    "x_T is dropped on the way": (LocalComplex.cell, "self.polygon", "self.polygon.replace(center=None)", "decomposition"),
    "the variables ignore x_T": (ExactCell._centred_points, "self.center", "self.polygon.centroid", "decomposition"),
    "the cell ignores edge directions": (ExactCell.__init__, "enumerate(polygon.edges)", "enumerate(polygon.boundary)", "decomposition"),
    "sign of the boundary term in DD": (Tensor.div_div, ") - self._boundary_term", ") + self._boundary_term", "complex"),
    "ω_TE ≡ 1": (ExactCell.__init__, "-1 if (i, j) in inward else 1", "1", "complex"),
    "the printed signs hard-wired": (Vector.sym_curl, "self.as_printed", "True", "complex"),
    "the last edge left out": (Vector._boundary_term, "in self.cell.edges", "in self.cell.edges[:-1]", "sym_curl_consistency"),
    "a crash in the sym curl": (Vector.sym_curl, "at_vertices[vertex]", "at_vertices[vertex + 1]", "kernel"),
    "s with a zero weight": (products._boundary_squares, "h2**2", "h2 * 0", "stabilisation"),
}
# fmt: on
