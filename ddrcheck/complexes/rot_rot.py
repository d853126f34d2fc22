"""Di Pietro's discrete rot-rot complex:  ℝ → Grad_T^k → RotRot_T^k → W_T^k → 0.

It extends the de Rham complex so that rot v is continuous. It uses public names only, so a copy of
this file is a start for a complex of your own.
"""

from ddrcheck.complexes import de_rham
from ddrcheck.define import (
    Cell,
    Components,
    Edge,
    Equations,
    Field,
    Integral,
    Space,
    Squares,
    at_vertices,
    cell_operator,
    curl,
    dot,
    edge_operator,
    every,
    grad,
    identity,
    k,
    on_cell,
    on_edges,
    rot,
    scalars,
    space_operator,
    stabilises,
    variant,
    vector,
    vectors,
    x,
    y,
)

__all__ = ["COMPLEX", "Grad", "RotRot", "W"]


class Grad(de_rham.Grad):
    @space_operator(stands_for=grad)
    def gradient(q, T: Cell) -> Components:
        return {**super().gradient, "edge_rot": 0, "vertex_rot": 0}


class RotRot(de_rham.Rot):
    edge_rot = on_edges(k - 1, of=rot)
    vertex_rot = at_vertices(of=rot)

    @space_operator(stands_for=rot)
    def rot(v, T: Cell) -> Components:  # type: ignore[override]
        return {"cell_value": v.full_rot, "edge_value": v.edge_rot, "vertex_value": v.vertex_rot}

    @stabilises("vector_product", potential="vector_potential")
    def vector_stabilisation(v, T: Cell) -> Squares | int:
        C = v.full_rot
        along = sum(E.length**3 * E.square(E.project(C, k - 1) - v.edge_rot[E]) for E in T.edges)
        values = sum(T.diameter**4 * V.square(C[V] - v.vertex_rot[V]) for V in T.vertices)
        return super().vector_stabilisation + along + values


class W(Space):
    """The values of rot. It has no product."""

    polynomials = scalars(k + 1)
    interpolator = "rot_interpolator"
    cell_value = on_cell(scalars(k))
    edge_value = on_edges(k - 1)
    vertex_value = at_vertices()

    def boundary_term(r, T: Cell, w: Field) -> Integral | int:
        """Σ_E ω_TE ∫_E r_∂ w · t."""
        return sum(E.omega * E.integral(r.rot_trace[E], dot(w, E.t)) for E in T.edges)

    @edge_operator(k + 1, stands_for=identity, symbol="r_∂")
    def rot_trace(r, trace: Field, E: Edge) -> Equations:
        yield E.project(trace, k - 1) == r.edge_value[E]
        for V in E.ends:
            yield trace[V] == r.vertex_value[V]

    @cell_operator(vectors(k), stands_for=curl, symbol="R")
    def full_curl(r, R: Field, T: Cell) -> Equations:
        w = T.tests(vectors(k))
        yield T.integral(R, w) == T.integral(r.cell_value, rot(w)) + r.boundary_term(T, w)

    @cell_operator(scalars(k + 1), stands_for=identity, symbol="P_W")
    def rot_potential(r, P: Field, T: Cell) -> Equations:
        w = T.tests(scalars(k + 1).image(lambda q: vector(q * y, -q * x)))
        yield T.integral(P, rot(w)) == T.integral(r.full_curl, w) - r.boundary_term(T, w)


def rot_potential_consistency(T: Cell) -> Equations:
    """on all of W it projects back on π^{k−1} r_T, which is all of r_T that it sees."""
    r, q = every(W, T), T.tests(scalars(k - 1))
    yield T.integral(r.rot_potential, q) == T.integral(r.cell_value, q)


def _formulas(k: int, cells: int, edges: int, vertices: int) -> dict[str, int]:
    """dim Grad = k(k+1)c/2 + ke + v, dim RotRot = k(k+2)c + (2k+1)e + v
    and dim W = (k+1)(k+2)c/2 + ke + v
    """
    return {
        "Grad": k * (k + 1) // 2 * cells + k * edges + vertices,
        "RotRot": k * (k + 2) * cells + (2 * k + 1) * edges + vertices,
        "W": (k + 1) * (k + 2) // 2 * cells + k * edges + vertices,
    }


COMPLEX = variant(
    de_rham.COMPLEX,
    "rot_rot",
    title="rot-rot",
    sequence=[Grad, "gradient", RotRot, "rot", W],
    dimensions=_formulas,
    claims=[rot_potential_consistency],
)
