"""The two spaces of the plates complex, with their operators."""

from ddrcheck.complexes.plates.calculus import (
    complement,
    curl_of_gradient,
    curl_term,
    div_div,
    div_div_term,
    hessians,
    moment,
    row_rot,
    shear,
    sym_curl,
)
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
    dot,
    dt,
    edge_operator,
    grad,
    hess,
    identity,
    k,
    on_cell,
    on_edges,
    scalars,
    space_operator,
    stabilises,
    tensors,
    vectors,
)


class V(Space):
    """V_T^k, `eq:VT`, with its interpolator `eq:IVT`."""

    polynomials = vectors(k)
    cell_vector = on_cell(vectors(k - 2))
    edge_vector = on_edges(k - 4)
    vertex_vector = at_vertices()
    vertex_gradient = at_vertices(of=grad)

    @edge_operator(k, stands_for=identity, symbol="v_∂", claim="boundary_trace")
    def boundary_function(v, w: Field, E: Edge) -> Equations:
        """v_∂, `eq:v.ET`."""
        yield E.project(w, k - 4) == v.edge_vector[E]
        for end in E.ends:
            yield w[end] == v.vertex_vector[end]
            yield dt(w)[end] == dot(v.vertex_gradient[end], E.t)

    @cell_operator(tensors(k - 1), stands_for=sym_curl, symbol="C", claim="sym_curl_consistency")
    def full_sym_curl(v, C: Field, T: Cell) -> Equations:
        """`eq:full.CsymT`."""
        tau = T.tests(tensors(k - 1))
        boundary = sum(curl_term(E, v.boundary_function[E], tau) for E in T.edges)
        yield T.integral(C, tau) == -T.integral(v.cell_vector, row_rot(tau)) + boundary

    @space_operator(stands_for=sym_curl, commutes_but_for=["cell_complement"])
    def sym_curl(v, T: Cell) -> Components:
        """`eq:uCsymT`. The arXiv text has a plus for each minus here, and then it is no complex."""
        trace = v.boundary_function
        return {
            "cell_hessian": v.full_sym_curl,
            "cell_complement": v.full_sym_curl,
            "edge_normal_normal": [-dot(dt(trace[E]), E.n) for E in T.edges],
            "edge_shear": [-dot(dt(dt(trace[E])), E.t) for E in T.edges],
            "vertex_tensor": [curl_of_gradient(G) for G in v.vertex_gradient],
        }

    @cell_operator(vectors(k), stands_for=identity, projects_back=True, symbol="P_V")
    def vector_potential(v, P: Field, T: Cell) -> Equations:
        tau = T.tests(complement(k + 1))
        boundary = sum(curl_term(E, v.boundary_function[E], tau) for E in T.edges)
        yield T.integral(P, row_rot(tau)) == -T.integral(v.full_sym_curl, tau) + boundary


class Sigma(Space):
    """Σ_T^{k−1}, `eq:SigmaT`, with its interpolator `eq:ISigmaT`."""

    symbol = "Σ"
    polynomials = tensors(k - 1)
    cell_hessian = on_cell(hessians(k - 4))
    cell_complement = on_cell(complement(k - 1))
    edge_normal_normal = on_edges(k - 3, of=moment)
    edge_shear = on_edges(k - 2, of=shear)
    vertex_tensor = at_vertices()

    def boundary_term(tau, E: Edge, bending: Field, q: Field) -> Integral:
        corners = [tau.vertex_tensor[end] for end in E.ends]
        return div_div_term(E, corners, bending, tau.edge_shear[E], q)

    @edge_operator(k - 1, stands_for=moment, symbol="P_E")
    def edge_potential(tau, P: Field, E: Edge) -> Equations:
        """`eq:P.Sigma.E`."""
        yield E.project(P, k - 3) == tau.edge_normal_normal[E]
        for end in E.ends:
            yield P[end] == moment(tau.vertex_tensor[end], E)

    @cell_operator(scalars(k - 2), stands_for=div_div, symbol="DD")
    def div_div(tau, DD: Field, T: Cell) -> Equations:
        """`eq:DDT`."""
        q = T.tests(scalars(k - 2))
        boundary = sum(tau.boundary_term(E, tau.edge_normal_normal[E], q) for E in T.edges)
        yield T.integral(DD, q) == T.integral(tau.cell_hessian, hess(q)) - boundary

    @cell_operator(tensors(k - 1), stands_for=identity, projects_back=True, symbol="P_Σ")
    def tensor_potential(tau, P: Field, T: Cell) -> Equations:
        """`eq:P.Sigma.T`."""
        q, upsilon = T.tests(scalars(k + 1)), T.tests(complement(k - 1))
        boundary = sum(tau.boundary_term(E, tau.edge_potential[E], q) for E in T.edges)
        yield T.integral(P, hess(q)) == T.integral(tau.div_div, q) + boundary
        yield T.integral(P, upsilon) == T.integral(tau.cell_complement, upsilon)

    @stabilises("l2_product", potential="tensor_potential")
    def stabilisation(tau, T: Cell) -> Squares | int:
        P, h = tau.tensor_potential, T.diameter
        moments = sum(h * E.square(moment(P, E) - tau.edge_potential[E]) for E in T.edges)
        shears = sum(h**3 * E.square(shear(P, E) - tau.edge_shear[E]) for E in T.edges)
        values = sum(h**2 * V.square(P[V] - tau.vertex_tensor[V]) for V in T.vertices)
        return moments + shears + values
