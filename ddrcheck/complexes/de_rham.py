"""The discrete de Rham complex on a polygon:  ℝ → Grad_T^k → Rot_T^k → P^k(T) → 0."""

from dataclasses import replace

from ddrcheck.define import (
    Cell,
    Components,
    Degree,
    Edge,
    Equations,
    Field,
    Integral,
    Polynomials,
    Space,
    Squares,
    at_vertices,
    cell_operator,
    curl,
    declare,
    div,
    dot,
    dt,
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
    vector,
    vectors,
    x,
    y,
)
from ddrcheck.define.statements import statement
from ddrcheck.discrete.interface import Paper

# What a variant may need.
__all__ = ["COMPLEX", "Grad", "Rot", "complement", "curls", "tangential"]


def curls(m: Degree | int) -> Polynomials:
    """R^m(T) = curl P^{m+1}(T)."""
    return scalars(m + 1).image(curl)


def complement(m: Degree | int) -> Polynomials:
    """R^{c,m}(T) = (x − x_T) P^{m−1}(T)."""
    return scalars(m - 1).image(lambda q: vector(q * x, q * y))


def tangential(v: Field, E: Edge) -> Field:
    return dot(v, E.t)


def flux(E: Edge, q: Field, w: Field) -> Integral:
    """An edge's share of ∮ q w · n."""
    return E.omega * E.integral(q, dot(w, E.n))


def circulation(E: Edge, along: Field, r: Field) -> Integral:
    """An edge's share of ∮ (v · t) r."""
    return E.omega * E.integral(along, r)


class Grad(Space):
    polynomials = scalars(k + 1)
    cell_value = on_cell(scalars(k - 1))
    edge_value = on_edges(k - 1)
    vertex_value = at_vertices()

    @edge_operator(k + 1, stands_for=identity, symbol="q_∂")
    def edge_trace(q, trace: Field, E: Edge) -> Equations:
        yield E.project(trace, k - 1) == q.edge_value[E]
        for V in E.ends:
            yield trace[V] == q.vertex_value[V]

    @cell_operator(vectors(k), stands_for=grad, symbol="G", claim="gradient_consistency")
    def full_gradient(q, G: Field, T: Cell) -> Equations:
        w = T.tests(vectors(k))
        boundary = sum(flux(E, q.edge_trace[E], w) for E in T.edges)
        yield T.integral(G, w) == -T.integral(q.cell_value, div(w)) + boundary

    @space_operator(stands_for=grad)
    def gradient(q, T: Cell) -> Components:
        return {
            "cell_curl": q.full_gradient,
            "cell_complement": q.full_gradient,
            "edge_tangential": [dt(trace) for trace in q.edge_trace],
        }

    @cell_operator(scalars(k + 1), stands_for=identity, projects_back=True, symbol="P_Grad")
    def scalar_potential(q, P: Field, T: Cell) -> Equations:
        w = T.tests(complement(k + 2))
        boundary = sum(flux(E, q.edge_trace[E], w) for E in T.edges)
        yield T.integral(P, div(w)) == -T.integral(q.full_gradient, w) + boundary

    @stabilises("scalar_product", potential="scalar_potential")
    def scalar_stabilisation(q, T: Cell) -> Squares | int:
        return sum(E.length * E.square(q.scalar_potential - q.edge_trace[E]) for E in T.edges)


class Rot(Space):
    polynomials = vectors(k)
    cell_curl = on_cell(curls(k - 1))
    cell_complement = on_cell(complement(k))
    edge_tangential = on_edges(k, of=tangential)

    @cell_operator(scalars(k), stands_for=None, symbol="C")
    def full_rot(v, C: Field, T: Cell) -> Equations:
        """It is kept apart from `rot`, which a complex that builds on this one may replace."""
        r = T.tests(scalars(k))
        boundary = sum(circulation(E, v.edge_tangential[E], r) for E in T.edges)
        yield T.integral(C, r) == T.integral(v.cell_curl, curl(r)) - boundary

    @cell_operator(scalars(k), stands_for=rot, symbol="C")
    def rot(v, C: Field, T: Cell) -> Equations:
        yield v.full_rot == C

    @cell_operator(vectors(k), stands_for=identity, projects_back=True, symbol="P_Rot")
    def vector_potential(v, P: Field, T: Cell) -> Equations:
        r, w = T.tests(scalars(k + 1)), T.tests(complement(k))
        boundary = sum(circulation(E, v.edge_tangential[E], r) for E in T.edges)
        yield T.integral(P, curl(r)) == T.integral(v.full_rot, r) + boundary
        yield T.integral(P, w) == T.integral(v.cell_complement, w)

    @stabilises("vector_product", potential="vector_potential")
    def vector_stabilisation(v, T: Cell) -> Squares | int:
        P = v.vector_potential
        return sum(E.length * E.square(tangential(P, E) - v.edge_tangential[E]) for E in T.edges)


def dimensions(T: Cell) -> Equations:
    """R^m and R^{c,m} have their dimensions."""
    for m in (T.k - 1, T.k):
        yield T.dimension(curls(m)) == (m + 2) * (m + 3) // 2 - 1
    for m in (T.k, T.k + 2):
        yield T.dimension(complement(m)) == m * (m + 1) // 2


def decomposition(T: Cell) -> Equations:
    """P^m(T; ℝ²) = R^m ⊕ R^{c,m}, for m = k − 1 and k."""
    for m in (k - 1, k):
        exact, rest = curls(m), complement(m)
        yield T.dimension(exact + rest + vectors(m)) == T.dimension(vectors(m))
        yield T.dimension(exact + rest) == T.dimension(vectors(m))
        yield T.dimension(exact) + T.dimension(rest) == T.dimension(vectors(m))
        # Another description of each space.
        yield div(every(exact, T)) == 0
        yield dot(every(rest, T), (y, -x)) == 0


def div_isomorphism(T: Cell) -> Equations:
    """div maps R^{c,m} onto P^{m−1}(T), one to one, for m = k and k + 2."""
    for m in (k, k + 2):
        source, image = complement(m), complement(m).image(div)
        yield T.dimension(source) == T.dimension(image) == T.dimension(image + scalars(m - 1))
        yield T.dimension(image) == T.dimension(scalars(m - 1))


def integration_by_parts(T: Cell) -> Equations:
    """the formula for grad holds on P^{k+1} × P^{k+2}, and that for rot on P^k × P^{k+1}."""
    yield from gradient_by_parts(T, k + 1)
    yield from rot_by_parts(T, k)


def gradient_by_parts(T: Cell, m: Degree | int = 1) -> Equations:
    """∫ grad q · w + ∫ q div w = ∮ q w·n."""
    q, w = every(scalars(m), T), T.tests(vectors(m + 1))
    yield T.integral(grad(q), w) + T.integral(q, div(w)) == sum(flux(E, q, w) for E in T.edges)


def rot_by_parts(T: Cell, m: Degree | int = 1) -> Equations:
    """∫ v · curl r − ∫ r rot v = ∮ r v·t."""
    v, r = every(vectors(m), T), T.tests(scalars(m + 1))
    boundary = sum(circulation(E, tangential(v, E), r) for E in T.edges)
    yield T.integral(v, curl(r)) - T.integral(rot(v), r) == boundary


# The next three join derived claims. Each writes an operator's equation a second time.
def edge_trace_consistency(T: Cell) -> Equations:
    """it meets its conditions on all of Grad, so it is continuous."""
    q = every(Grad, T)
    for E in T.edges:
        tests = E.tests(k - 1)
        yield E.integral(q.edge_trace[E], tests) == E.integral(q.edge_value[E], tests)
        yield from (q.edge_trace[E][V] == q.vertex_value[V] for V in E.ends)


def scalar_potential_consistency(T: Cell) -> Equations:
    """it meets its equation on all of Grad."""
    q, w = every(Grad, T), T.tests(complement(k + 2))
    inside = T.integral(q.scalar_potential, div(w)) + T.integral(q.full_gradient, w)
    yield inside == sum(E.integral(q.edge_trace[E] * E.n, w) * E.omega for E in T.edges)


def vector_potential_consistency(T: Cell) -> Equations:
    """it meets its equation on the whole space."""
    v, r = every(Rot, T), T.tests(scalars(k + 1))
    inside = T.integral(v.vector_potential, curl(r)) - T.integral(v.full_rot, r)
    yield inside == sum(E.integral(v.edge_tangential[E], r) * E.omega for E in T.edges)


# By Taylor's theorem, these hold for all smooth fields if they hold on P².
def rot_grad(T: Cell) -> Equations:
    """rot grad q = 0."""
    yield rot(grad(every(scalars(2), T))) == 0


def div_curl(T: Cell) -> Equations:
    """div curl r = 0."""
    yield div(curl(every(scalars(2), T))) == 0


def tangential_trace(T: Cell) -> Equations:
    """grad q · t = ∂ₜq."""
    q = every(scalars(2), T)
    yield from (tangential(grad(q), E) == dt(q[E]) for E in T.edges)


def _formulas(k: int, cells: int, edges: int, vertices: int) -> dict[str, int]:
    """dim Grad = k(k+1)c/2 + ke + v, dim Rot = k(k+2)c + (k+1)e and dim P = (k+1)(k+2)c/2"""
    return {
        "Grad": k * (k + 1) // 2 * cells + k * edges + vertices,
        "Rot": k * (k + 2) * cells + (k + 1) * edges,
        "P": (k + 1) * (k + 2) // 2 * cells,
    }


_IDENTITIES = rot_grad, div_curl, tangential_trace, gradient_by_parts, rot_by_parts
_CONSTANTS = {
    "scalar_norm_ratio": "equivalence",
    "vector_norm_ratio": "equivalence",
    "gradient_poincare": "Poincaré",
    "rot_poincare": "Poincaré",
}
COMPLEX = replace(
    declare(
        "de_rham",
        [Grad, "gradient", Rot, "rot"],
        title="de Rham",
        kernel=scalars(0),
        kernel_name="ℝ",
        dimensions=_formulas,
        potential_lemma=("potential_gradient", "vector_potential", "full_gradient"),
        claims=[
            *(dimensions, decomposition, div_isomorphism, integration_by_parts),
            *(edge_trace_consistency, scalar_potential_consistency, vector_potential_consistency),
        ],
    ),
    paper=Paper(identities=[*map(statement, _IDENTITIES)], constants=_CONSTANTS),
)
