"""Realistic faults in the plates operators, each with a claim that must catch it."""

from ddrcheck.algebra.polynomials import interval
from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.algebra.polynomials.edge import ExactEdge
from ddrcheck.algebra.polynomials.moments import Moments
from ddrcheck.algebra.polynomials.polynomial import frobenius_weights
from ddrcheck.define import Field, calculus
from ddrcheck.discrete import squares
from ddrcheck.discrete.interface import Product
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.spaces import LocalSpace

DEGREE = 5
CALCULUS, SPACES = "plates.calculus", "plates.spaces"


def derivative(field, order):
    return f"reduce(lambda f, _: dx(f), range({order}), {field})"


def stopping_at(excess, entries):
    """An interpolator whose cell unknowns miss the top degree of the fields that are probed."""
    low = f"fields[0].degree - {excess}"
    kept = f"p.mapped(type(cell.powers(0, 0)).identity(({low} + 1) * ({low} + 2) // 2, p.coefficients.rows), {low})"
    fields = f"tuple({kept} for p in fields) if len(fields) == {entries} else fields"
    return LocalSpace.interpolate, "cell.integral(fields,", f"cell.integral({fields},"


def projecting_too_low(name):
    lower = f"interval.projection(p, shape.degree - (component == {name!r}))"
    return LocalSpace.interpolate, "interval.projection(p,", f"interval.projection({lower},"


SWAPPED_ENDS = Field._at, "edge.vertices.index(vertex)", "1 - edge.vertices.index(vertex)"
# Each is zero on the interpolates of the polynomials that the potential reproduces.
_OFF_SIGMA = derivative("tau.div_div", "T.k - 2")
_OFF_V = "v.full_sym_curl[end] - curl_of_gradient(v.vertex_gradient[end])"
_P_V_BOUNDARY = "-T.integral(v.full_sym_curl, tau) + boundary"
_CURL_BOUNDARY = "for E in T.edges)\n        yield T.integral(C"
_TERMS = "*u.stabilisation(self.stabilisation)"


def _each_term(*values):
    return f"*(Square(s.place, {', '.join(values)}) for s in {_TERMS[1:]})"


# fmt: off
FAULTS = {
    "off-diagonals count once": (frobenius_weights, "(1, 2, 1)", "(1, 1, 1)", "integration_by_parts"),
    "a wrong monomial integral": (ExactCell._monomial_integrals, "factorial(n + 2)", "factorial(n + 1)", "integration_by_parts"),
    "ω_TE reversed": (ExactCell.__init__, "-1 if (i, j) in", "-1 if (j, i) in", "integration_by_parts"),
    "left-handed (t, n)": (ExactEdge.__init__, "(-self.d[1], self.d[0])", "(self.d[1], -self.d[0])", "complex"),
    "a wrong edge mass": (interval.mass, "i + j + 1", "i + j + 2", "integration_by_parts"),
    "no factor 1/2 when solving": (Moments._components, "fmpq(1, weight)", "1", "vector_potential_consistency"),
    "no 1/2 in sym curl": (calculus.sym, " / 2", "", "sym_curl_consistency"),
    "a sign in rot": (CALCULUS, "return -rot(tau)", "return vector(-rot(tau)[0], dy(tau[1]) + dx(tau[2]))", "decomposition"),
    "rot loses a row": (CALCULUS, "return -rot(tau)", "return vector(-rot(tau)[0], 0)", "rot_isomorphism"),
    "div drops τ12": (calculus.div, " + dy(v2)", "", "integration_by_parts"),
    "ℂ transposed": (CALCULUS, "g11, g12, g21, g22 =", "g11, g21, g12, g22 =", "sym_curl_commutation"),
    "ℂ with a trace": (CALCULUS, "g22 - g11", "g22 + g11", "kernel"),
    "H^c without ⊥": (CALCULUS, "-w[1] * x))", "w[1] * x))", "decomposition"),
    "H^c without 1/2": (CALCULUS, "w[0] * x) / 2", "w[0] * x)", "decomposition"),
    "RT with a rotation": ("plates", "q * x, q * y", "q * x, -q * y", "kernel"),
    "shear degree too low": (SPACES, "on_edges(k - 2,", "on_edges(k - 3,", "dimensions"),
    "H degree too high": (SPACES, "hessians(k - 4)", "hessians(k - 3)", "dimensions"),
    "vertices of an edge swapped": (*SWAPPED_ENDS, "edge_potential_consistency"),
    "shear without the twist": (CALCULUS, "dt(twist(tau, E)) +", "", "div_div_commutation"),
    "normal not of unit length": (CALCULUS, "E.n), E.n)", "E.n), E.n) * E.length**2", "div_div_commutation"),
    "I_V with a transposed gradient": (SPACES, "of=grad", "of=lambda v: matrix(*(grad(v)[i] for i in (0, 2, 1, 3)))", "boundary_trace"),
    "I_V projects too low": (*projecting_too_low("edge_vector"), "boundary_trace"),
    "I_Σ projects too low": (*projecting_too_low("edge_shear"), "tensor_potential_consistency"),
    "slope along the normal": (SPACES, "[end], E.t)", "[end], E.n)", "boundary_trace"),
    "printed sign on τ_E": (SPACES, "[-dot(dt(trace", "[dot(dt(trace", "potential_curl"),
    "printed sign on D_E": (SPACES, "[-dot(dt(dt(", "[dot(dt(dt(", "exactness"),
    "D_E from the normal part": (SPACES, "[E])), E.t)", "[E])), E.n)", "complex"),
    "P_E from the twist": (SPACES, "moment(tau.vertex_tensor[end], E)", "dot(dot(tau.vertex_tensor[end], E.n), E.t)", "edge_potential_consistency"),
    "ω_TE ignored in the curl": (CALCULUS, "E.omega * E.integral", "E.integral", "sym_curl_consistency"),
    "ω_TE ignored in div div": (CALCULUS, "E.omega * (twists", "(twists", "div_div_commutation"),
    "ω_EV ignored": (CALCULUS, "V.omega * ", "", "complex"),
    "corner terms dropped": (CALCULUS, "twists + ", "", "div_div_commutation"),
    "sign of the shear term": (CALCULUS, "- E.integral(force", "+ E.integral(force", "complex"),
    "sign of the cell term in C": (SPACES, "-T.integral(v.cell_vector", "T.integral(v.cell_vector", "sym_curl_consistency"),
    "the curl ignores the cell": (SPACES, "-T.integral(v.cell_vector", "0 * T.integral(v.cell_vector", "kernel"),
    "sign in P_V": (SPACES, "-T.integral(v.full_sym_curl", "T.integral(v.full_sym_curl", "vector_potential_consistency"),
    "P_V's boundary term doubled": (SPACES, _P_V_BOUNDARY, f"{_P_V_BOUNDARY} * 2", "vector_potential_consistency"),
    "DD without its cell term": (SPACES, "T.integral(tau.cell_hessian", "0 * T.integral(tau.cell_hessian", "div_div_commutation"),
    "DD misses its top degree": (SPACES, "tau.edge_normal_normal[E], q) for E in T.edges)\n        yield T.integral(DD, q) == T.integral(tau.cell_hessian, hess(q)) - boundary", "tau.edge_normal_normal[E], dx(q)) for E in T.edges)\n        yield T.integral(DD, q) == T.integral(tau.cell_hessian, hess(dx(q))) - boundary", "surjectivity"),
    "P_Σ with τ_E for P_E": (SPACES, "(E, tau.edge_potential[E], q)", "(E, tau.edge_normal_normal[E], q)", "tensor_potential_consistency"),
    "P_Σ without DD": (SPACES, "T.integral(tau.div_div, q) +", "", "tensor_potential_consistency"),
    "P_Σ without τ_H^c": (SPACES, "T.integral(tau.cell_complement, upsilon)", "0", "potential_curl"),
    "s with τ_E for P_E": (SPACES, "- tau.edge_potential[E]", "- tau.edge_normal_normal[E]", "stabilisation"),
    "sign in s": (SPACES, "- tau.edge_shear", "+ tau.edge_shear", "stabilisation"),
    "s without shear terms": (SPACES, "+ shears ", "", "stabilisation"),
    "the product without its cell term": (Product.squares, "*on_cell, ", "", "stabilisation"),
    "the product without s": (Product.squares, f", {_TERMS}", "", "stabilisation"),
    "a weight on the cell term": (squares.field_squares, "count**2", "2 * count**2", "stabilisation"),
    "the cell term of another field": (Product.squares, "cell, potential)", "cell, potential[::-1])", "stabilisation"),
    "s times zero in the product": (Product.squares, _TERMS, _each_term("s.weight_squared", "s.mass", "s.values * 0"), "stabilisation"),
    "s with no weight in the product": (Product.squares, _TERMS, _each_term("s.weight_squared * 0", "s.mass", "s.values"), "stabilisation"),
    "s with no mass in the product": (Product.squares, _TERMS, _each_term("s.weight_squared", "s.mass * 0", "s.values"), "stabilisation"),
    "P_Σ wrong off the interpolates": (SPACES, "T.integral(tau.cell_complement, upsilon)", f"T.integral(tau.cell_complement, upsilon) + T.integral({_OFF_SIGMA}, upsilon[0])", "tensor_potential_consistency"),
    "P_Σ wrong in its top moment only": (SPACES, "div_div, q) + boundary", f"div_div, q) + boundary + T.integral({_OFF_SIGMA}, {derivative('q', 'T.k + 1')})", "tensor_potential_consistency"),
    "P_V wrong in its top moment only": (SPACES, _P_V_BOUNDARY, f"{_P_V_BOUNDARY} + sum(end.product({_OFF_V}, {derivative('tau', 'T.k + 1')}) for E in T.edges for end in E.ends)", "vector_potential_consistency"),
    "P_E wrong off the interpolates": (SPACES, "== tau.edge_normal_normal[E]", "== tau.edge_normal_normal[E] + E.length * (tau.edge_shear[E] - E.project(tau.edge_shear[E], k - 3))", "edge_potential_consistency"),
    "the boundary term of P_Σ wrong in its top moment only": (CALCULUS, "E.integral(force, q))", f"E.integral(force, q) + E.integral(reduce(lambda f, _: dt(f) * E.length, range(E._owner.k - 2), force), {derivative('q', 'E._owner.k + 1')}))", "tensor_potential_consistency"),
    "I_Σ's cell unknowns stop short": (*stopping_at(1, 3), "div_div_commutation"),
    "I_V's cell unknown stops at k": (*stopping_at(1, 2), "sym_curl_commutation"),
    "the cell ignores x_T": (ExactCell.__init__, "polygon.center or polygon.centroid", "polygon.centroid", "decomposition"),
    "x_T is dropped on the way": (LocalComplex.cell, "self.polygon", "self.polygon.replace(center=None)", "decomposition"),
    "the variables ignore x_T": (ExactCell._centred_points, "self.center", "self.polygon.centroid", "decomposition"),
    "the cell ignores edge directions": (ExactCell.__init__, "enumerate(polygon.edges)", "enumerate(polygon.boundary)", "decomposition"),
    "sign of the boundary term in DD": (SPACES, "hess(q)) - boundary", "hess(q)) + boundary", "complex"),
    "ω_TE ≡ 1": (ExactCell.__init__, "-1 if (i, j) in inward else 1", "1", "complex"),
    "the printed signs hard-wired": (LocalComplex.rows, "self.as_printed and ", "", "complex"),
    "the last edge left out": (SPACES, _CURL_BOUNDARY, _CURL_BOUNDARY.replace("T.edges", "[*T.edges][:-1]"), "sym_curl_consistency"),
    "a crash in the engine": (LocalComplex.homology, "source.panels.sizes", "source.panels.sizes[-1]", "kernel"),
    "s with a zero weight": (SPACES, "h**2 * V.square", "0 * V.square", "stabilisation"),
    "s with a negative weight": (SPACES, "+ values", "- values", "stabilisation"),
}
# fmt: on
