"""Realistic faults in the rot-rot operators, each with a claim that must catch it."""

from tests.complexes.de_rham import faults as de_rham

DEGREE = 2
FILE = "rot_rot"
# One for each claim that rot-rot takes over from de Rham.
_INHERITED = (
    *("R^c across", "a sign in div", "a sign in rot", "the ends of an edge swapped"),
    *("ω_TE ignored in G", "ω_TE ignored in C", "ω_TE ≡ 1", "G ignores the cell"),
    *("a sign in P_Grad", "P_Rot without v_R^c", "P_Rot wrong off the interpolates"),
    "s with q_E for q_∂",
)

# fmt: off
FAULTS = {name: de_rham.FAULTS[name] for name in _INHERITED} | {
    "C_E a degree too high": (FILE, "on_edges(k - 1, of=rot)", "on_edges(k, of=rot)", "dimensions"),
    "the gradient has a C_V": (FILE, '"vertex_rot": 0', '"vertex_rot": q.vertex_value', "gradient_commutation"),
    "the gradient has a C_E": (FILE, '"edge_rot": 0', '"edge_rot": q.edge_value', "complex"),
    "C_V is div v": (FILE, "at_vertices(of=rot)", "at_vertices(of=div)", "rot_commutation"),
    "rot drops C_V": (FILE, '"vertex_value": v.vertex_rot', '"vertex_value": 0', "surjectivity"),
    "r_E from the cell": (FILE, '"edge_value": v.edge_rot', '"edge_value": v.full_rot', "rot_commutation"),
    "r_∂ with a sign": (FILE, "== r.vertex_value[V]", "== -r.vertex_value[V]", "rot_trace_consistency"),
    "ω_TE ignored in R": (FILE, "E.omega * ", "", "full_curl_consistency"),
    "the normal trace in R": (FILE, "dot(w, E.t)", "dot(w, E.n)", "full_curl_consistency"),
    "a sign in P_W": (FILE, "w) - r.boundary_term", "w) + r.boundary_term", "rot_potential_consistency"),
    "s without its vertex terms": (FILE, " + values", "", "vector_stabilisation"),
    "s without its edge terms": (FILE, " + along", "", "vector_stabilisation"),
    "a sign in s": (FILE, "C[V] - v", "C[V] + v", "vector_stabilisation"),
}
# fmt: on
