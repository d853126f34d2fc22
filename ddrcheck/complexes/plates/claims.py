"""The paper's statements that do not follow from the definition alone.

Those named after a derived claim join it. They write an operator's equation a second time, in
components, so that a slip in either shows.
"""

from ddrcheck.complexes.plates.calculus import (
    complement,
    curl_term,
    div_div,
    div_div_term,
    hessians,
    moment,
    row_rot,
    shear,
    sym_curl,
)
from ddrcheck.complexes.plates.spaces import Sigma, V
from ddrcheck.define import (
    Cell,
    Edge,
    Equations,
    Field,
    Integral,
    Polynomials,
    dot,
    dt,
    dx,
    dy,
    every,
    hess,
    k,
    scalars,
    tensors,
    vectors,
    x,
    y,
)


def dimensions(T: Cell) -> Equations:
    """H^m and H^{c,m} have the dimensions of `eq:dim.Holy.cHoly`."""
    for m in (T.k - 4, T.k - 1):
        yield T.dimension(hessians(m)) == (m + 4) * (m + 3) // 2 - 3
    for m in (T.k - 1, T.k + 1):
        yield T.dimension(complement(m)) == m * (m + 1)


def decomposition(T: Cell) -> Equations:
    """P^m(T; 𝕊) = H^m ⊕ H^{c,m}, for m = k − 4 and k − 1."""
    for m in (T.k - 4, T.k - 1):
        exact, rest = hessians(m), complement(m)
        yield T.dimension(exact + rest + tensors(m)) == T.dimension(tensors(m))
        yield T.dimension(exact + rest) == T.dimension(tensors(m))
        yield T.dimension(exact) + T.dimension(rest) == T.dimension(tensors(m))
        # Another description of each space.
        yield row_rot(every(exact, T)) == 0
        yield dot(dot(every(rest, T), (x, y)), (x, y)) == 0


def rot_isomorphism(T: Cell) -> Equations:
    """rot maps H^{c,m+1} onto P^m(T; ℝ²), one to one, for m = k − 2 and k."""
    for m in (k - 2, k):
        source, image = complement(m + 1), complement(m + 1).image(row_rot)
        yield T.dimension(source) == T.dimension(image) == T.dimension(image + vectors(m))
        yield T.dimension(image) == T.dimension(vectors(m))


def integration_by_parts(T: Cell) -> Equations:
    """`eq:ibp.VT` holds on P^k × P^{k−1}, and `eq:ibp.SigmaT` on P^{k−1} × P^{k+1}."""
    yield from curl_by_parts(T, vectors(k), tensors(k - 1))
    yield from div_div_by_parts(T, tensors(k - 1), scalars(k + 1))


def curl_by_parts(T: Cell, fields: Polynomials, tests: Polynomials) -> Equations:
    v, tau = every(fields, T), T.tests(tests)
    inside = T.integral(sym_curl(v), tau) + T.integral(v, row_rot(tau))
    yield inside == sum(curl_term(E, v, tau) for E in T.edges)


def div_div_by_parts(T: Cell, fields: Polynomials, tests: Polynomials) -> Equations:
    tau, q = every(fields, T), T.tests(tests)
    inside = T.integral(tau, hess(q)) - T.integral(div_div(tau), q)
    yield inside == sum(
        div_div_term(E, [tau[end] for end in E.ends], moment(tau, E), shear(tau, E), q)
        for E in T.edges
    )


def boundary_trace(T: Cell) -> Equations:
    """v_∂ meets its conditions on all of V, so it is continuous."""
    v = every(V, T)
    for E in T.edges:
        trace, tests, (t1, t2) = v.boundary_function[E], E.tests(k - 4, 2), E.t
        yield E.integral(trace, tests) == E.integral(v.edge_vector[E], tests)
        for end in E.ends:
            g11, g12, g21, g22 = v.vertex_gradient[end]
            yield trace[end] == v.vertex_vector[end]
            yield dt(trace[0])[end] == g11 * t1 + g12 * t2
            yield dt(trace[1])[end] == g21 * t1 + g22 * t2


def vector_potential_consistency(T: Cell) -> Equations:
    """it meets its equation on all of V."""
    v, tau = every(V, T), T.tests(complement(k + 1))
    inside = T.integral(v.vector_potential, row_rot(tau)) + T.integral(v.full_sym_curl, tau)

    def along(E: Edge) -> Integral:
        (v1, v2), (t11, t12, t22), (t1, t2) = v.boundary_function[E], tau[E], E.t
        return E.integral(v1, t11 * t1 + t12 * t2) + E.integral(v2, t12 * t1 + t22 * t2)

    yield inside == sum(E.omega * along(E) for E in T.edges)


def edge_potential_consistency(T: Cell) -> Equations:
    """it meets its conditions on all of Σ."""
    tau = every(Sigma, T)
    for E in T.edges:
        potential, tests, (n1, n2) = tau.edge_potential[E], E.tests(k - 3), E.n
        yield E.integral(potential, tests) == E.integral(tau.edge_normal_normal[E], tests)
        for end in E.ends:
            t11, t12, t22 = tau.vertex_tensor[end]
            yield potential[end] == t11 * n1 * n1 + t12 * 2 * n1 * n2 + t22 * n2 * n2


def tensor_potential_consistency(T: Cell) -> Equations:
    """it meets its equation on all of Σ."""
    tau, q = every(Sigma, T), T.tests(scalars(k + 1))
    inside = T.integral(tau.tensor_potential, hess(q)) - T.integral(tau.div_div, q)

    def along(E: Edge) -> Integral:
        (n1, n2), (t1, t2), (start, end) = E.n, E.t, E.ends

        def twisted(t: Field) -> Field:
            return t[0] * n1 * t1 + t[1] * n1 * t2 + t[1] * n2 * t1 + t[2] * n2 * t2

        return (
            end.product(twisted(tau.vertex_tensor[end]), q)
            - start.product(twisted(tau.vertex_tensor[start]), q)
            + E.integral(tau.edge_potential[E], dx(q) * n1 + dy(q) * n2)
            - E.integral(tau.edge_shear[E], q)
        )

    yield inside == sum(E.omega * along(E) for E in T.edges)


CLAIMS = (
    dimensions,
    decomposition,
    rot_isomorphism,
    integration_by_parts,
    boundary_trace,
    vector_potential_consistency,
    edge_potential_consistency,
    tensor_potential_consistency,
)
