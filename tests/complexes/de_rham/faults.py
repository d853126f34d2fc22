"""Realistic faults in the de Rham operators, each with a claim that must catch it."""

from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.define import calculus
from ddrcheck.discrete.interface import Product
from tests.complexes.plates.faults import SWAPPED_ENDS, derivative, projecting_too_low, stopping_at

DEGREE = 2
FILE = "de_rham"
# Zero on the interpolates of P^k.
_OFF = derivative("v.full_rot", "T.k")
_S_EDGES = "v.edge_tangential[E]) for E in T.edges"

# fmt: off
FAULTS = {
    "an edge degree too high": (FILE, "edge_value = on_edges(k - 1)", "edge_value = on_edges(k)", "dimensions"),
    "R^c across": (FILE, "q * x, q * y", "q * y, q * x", "decomposition"),
    "the cell ignores x_T": (ExactCell.__init__, "polygon.center or polygon.centroid", "polygon.centroid", "decomposition"),
    "a sign in div": (calculus.div, "+ dy", "- dy", "div_isomorphism"),
    "a sign in rot": (calculus.rot, "- dy", "+ dy", "integration_by_parts"),
    "the normal trace": (FILE, "dot(v, E.t)", "dot(v, E.n)", "rot_commutation"),
    "the ends of an edge swapped": (*SWAPPED_ENDS, "edge_trace_consistency"),
    "ω_TE ignored in G": (FILE, "E.omega * E.integral(q,", "E.integral(q,", "gradient_consistency"),
    "ω_TE ignored in C": (FILE, "E.omega * E.integral(along", "E.integral(along", "complex"),
    "ω_TE ≡ 1": (ExactCell.__init__, "-1 if (i, j) in inward else 1", "1", "exactness"),
    "G ignores the cell": (FILE, "-T.integral(q.cell_value", "0 * T.integral(q.cell_value", "kernel"),
    "a sign in the edge gradient": (FILE, "[dt(trace)", "[-dt(trace)", "gradient_commutation"),
    "no edge gradient": (FILE, "[dt(trace)", "[0 * dt(trace)", "kernel"),
    "a sign in P_Grad": (FILE, "-T.integral(q.full_gradient", "T.integral(q.full_gradient", "scalar_potential_consistency"),
    "I_Grad projects too low": (*projecting_too_low("edge_value"), "scalar_potential_consistency"),
    "I_Rot's cell unknowns stop short": (*stopping_at(1, 2), "rot_commutation"),
    "C without its boundary term": (FILE, "curl(r)) - boundary", "curl(r))", "surjectivity"),
    "sign of the boundary term in C": (FILE, "curl(r)) - boundary", "curl(r)) + boundary", "rot_commutation"),
    "P_Rot without v_R^c": (FILE, "T.integral(v.cell_complement, w)", "0", "potential_gradient"),
    "P_Rot wrong off the interpolates": (FILE, "T.integral(v.cell_complement, w)", f"T.integral(v.cell_complement, w) + T.integral({_OFF}, w[0])", "vector_potential_consistency"),
    "P_Rot wrong in its top moment only": (FILE, "r) + boundary", f"r) + boundary + T.integral({_OFF}, {derivative('r', 'T.k + 1')})", "vector_potential_consistency"),
    "P_Rot's equations contradict each other": (FILE, "r) + boundary", f"r) + boundary + T.integral({_OFF}, r)", "vector_potential_consistency"),
    "s with q_E for q_∂": (FILE, "- q.edge_trace[E]", "- q.edge_value[E]", "scalar_stabilisation"),
    "the scalar product without s": (Product.squares, ", *u.stabilisation(self.stabilisation)", "", "scalar_stabilisation"),
    "s on one edge only": (FILE, _S_EDGES, f"{_S_EDGES}[:1]", "vector_stabilisation"),
    "s with a zero weight": (FILE, "E.length * E.square(tangential", "0 * E.square(tangential", "vector_stabilisation"),
}
# fmt: on
