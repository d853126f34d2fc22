"""The paper's differential operators, traces, polynomial spaces and boundary terms."""

from ddrcheck.define import (
    Degree,
    Edge,
    Field,
    Integral,
    Polynomials,
    curl,
    div,
    dot,
    dt,
    grad,
    hess,
    rot,
    scalars,
    sym,
    symmetric,
    vectors,
    x,
    y,
)


def sym_curl(v: Field) -> Field:
    return sym(curl(v))


def div_div(tau: Field) -> Field:
    return div(div(tau))


def row_rot(tau: Field) -> Field:
    """(∂₂τ11 − ∂₁τ12, ∂₂τ21 − ∂₁τ22). The paper's rot has the opposite sign to the usual one."""
    return -rot(tau)


def curl_of_gradient(gradient: Field) -> Field:
    """ℂG, which is sym curl v if G = grad v: `eq:def.tensor.C`."""
    g11, g12, g21, g22 = gradient
    return symmetric(g12, (g22 - g11) / 2, -g21)


def moment(tau: Field, E: Edge) -> Field:
    """τ n · n."""
    return dot(dot(tau, E.n), E.n)


def twist(tau: Field, E: Edge) -> Field:
    """τ n · t."""
    return dot(dot(tau, E.n), E.t)


def shear(tau: Field, E: Edge) -> Field:
    """∂ₜ(τ n · t) + div τ · n."""
    return dt(twist(tau, E)) + dot(div(tau), E.n)


def hessians(m: Degree | int) -> Polynomials:
    """H^m(T) = hess P^{m+2}(T)."""
    return scalars(m + 2).image(hess)


def complement(m: Degree | int) -> Polynomials:
    """H^{c,m}(T) = sym((x − x_T)^⊥ ⊗ P^{m−1}(T; ℝ²)), with (x, y)^⊥ = (y, −x)."""
    return vectors(m - 1).image(lambda w: symmetric(w[0] * y, (w[1] * y - w[0] * x) / 2, -w[1] * x))


def curl_term(E: Edge, v: Field, tau: Field) -> Integral:
    """An edge's share of `eq:ibp.VT`."""
    return E.omega * E.integral(v, dot(tau, E.t))


def div_div_term(E: Edge, corners: list[Field], bending: Field, force: Field, q: Field) -> Integral:
    """An edge's share of `eq:ibp.SigmaT`, from τ at its ends, its moment and its shear."""
    at_ends = zip(E.ends, corners, strict=True)
    twists = sum(V.omega * V.product(twist(tau, E), q) for V, tau in at_ends)
    return E.omega * (twists + E.integral(bending, dot(grad(q), E.n)) - E.integral(force, q))
