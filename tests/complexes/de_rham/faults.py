"""Realistic faults in the de Rham operators, each with a claim that must catch it."""

from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.complexes.de_rham import (
    boundary,
    calculus,
    polynomial_spaces,
    products,
    spaces,
    traces,
)
from ddrcheck.complexes.de_rham.interpolators import interpolate_scalar, interpolate_vector
from ddrcheck.complexes.de_rham.scalar_reconstruction import ScalarReconstruction as Scalar
from ddrcheck.complexes.de_rham.vector_reconstruction import VectorReconstruction as Vector

DEGREE = 2
# Zero on the interpolates of P^k: the top coefficient of C v, as the last of some rows.
_OFF = "self.rot.field[0].coefficients.premultiplied(Matrix.sparse({0}, self.rot.basis.size, [({0} - 1, self.rot.basis.size - 1, 1)]))"

# fmt: off
FAULTS = {
    "an edge degree too high": (spaces.scalar_space, "Shape(1, k - 1,", "Shape(1, k,", "dimensions"),
    "R^c across": (polynomial_spaces.complement, "q.times_variable(X), q.times_variable(Y)", "q.times_variable(Y), q.times_variable(X)", "decomposition"),
    "the cell ignores x_T": (ExactCell.__init__, "polygon.center or polygon.centroid", "polygon.centroid", "decomposition"),
    "a sign in div": (calculus.div, "+ v2", "- v2", "div_isomorphism"),
    "a sign in rot": (calculus.rot, "- v1", "+ v1", "integration_by_parts"),
    "the normal trace": (traces.tangential_trace, "edge.d", "edge.m", "rot_commutation"),
    "the ends of an edge swapped": (boundary.edge_trace, "edge.vertices", "edge.vertices[::-1]", "edge_trace_consistency"),
    "ω_TE ignored in G": (boundary.flux_term, " * edge.orientation", "", "gradient_consistency"),
    "ω_TE ignored in C": (boundary.circulation_term, " * edge.orientation", "", "complex"),
    "ω_TE ≡ 1": (ExactCell.__init__, "-1 if (i, j) in inward else 1", "1", "exactness"),
    "G ignores the cell": (Scalar.full_gradient, "(div(w))", "(div(w)) * 0", "kernel"),
    "a sign in the edge gradient": (Scalar.gradient, "trace.derivative()", "-trace.derivative()", "gradient_commutation"),
    "no edge gradient": (Scalar.gradient, "trace.derivative()", "trace.derivative() * 0", "kernel"),
    "a sign in P_Grad": (Scalar.potential, "= -self.full", "= self.full", "scalar_potential_consistency"),
    "I_Grad projects too low": (interpolate_scalar, "(edge.restrict(q)[0], k - 1)", "(interval.projection(edge.restrict(q)[0], k - 2), k - 1)", "scalar_potential_consistency"),
    "I_Rot's complement stops at k": (interpolate_vector, "(cell, v, complement", "(cell, tuple(p.mapped(type(cell.edges[0].trace(0)).identity((k + 1) * (k + 2) // 2, p.coefficients.rows), k) for p in v), complement", "vector_potential_consistency"),
    "C without its boundary term": (Vector.rot, "_boundary_term(r)", "_boundary_term(r) * 0", "surjectivity"),
    "sign of the boundary term in C": (Vector.rot, "- self._boundary", "+ self._boundary", "rot_commutation"),
    "P_Rot without v_R^c": (Vector.potential, "on_complement.values", "on_complement.values * 0", "potential_gradient"),
    "P_Rot wrong off the interpolates": (Vector.potential, "on_complement.values", "on_complement.values + " + _OFF.format("w.size"), "vector_potential_consistency"),
    "P_Rot wrong in its top moment only": (Vector.potential, "on_curls.value()", "on_curls.value() + " + _OFF.format("r[0].coefficients.columns"), "vector_potential_consistency"),
    "s with q_E for q_∂": (products.scalar_stabilisation, "q.traces", "q.q.edges", "scalar_stabilisation"),
    "the scalar product without s": (products.scalar_product, ", *scalar_stabilisation(q)", "", "scalar_stabilisation"),
    "s on one edge only": (products.vector_stabilisation, "in v.cell.edges", "in v.cell.edges[:1]", "vector_stabilisation"),
    "s with a zero weight": (products.vector_stabilisation, "fmpq(1)", "fmpq(0)", "vector_stabilisation"),
}
# fmt: on
