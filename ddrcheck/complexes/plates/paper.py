"""What belongs to the arXiv text rather than to the complex: its misprint, lemmas and constants.

A differential identity of order at most 3 with constant coefficients holds for all smooth fields
if it holds on P³, by Taylor's theorem. So each identity here is tried on P³.
"""

from dataclasses import replace

from ddrcheck.complexes.plates import claims
from ddrcheck.complexes.plates.calculus import (
    curl_of_gradient,
    curl_term,
    div_div,
    div_div_term,
    moment,
    row_rot,
    shear,
    sym_curl,
)
from ddrcheck.complexes.plates.scheme import gamma
from ddrcheck.complexes.plates.spaces import Sigma, V
from ddrcheck.define import (
    Cell,
    Complex,
    Edge,
    Equations,
    Field,
    div,
    dot,
    dt,
    every,
    grad,
    hess,
    image,
    k,
    scalars,
    tensors,
    vectors,
)
from ddrcheck.define.statements import statement
from ddrcheck.discrete.interface import Paper


def edge_terms(v: Field, E: Edge, T: Cell) -> tuple[Field, Field]:
    """The moment and the shear that `eq:uCsymT` gives, with the signs that were asked for."""
    sign = 1 if T._setting.as_printed else -1
    return sign * dot(dt(v[E]), E.n), sign * dot(dt(dt(v[E])), E.t)


def sym_curl_of_gradient(T: Cell) -> Equations:
    """sym curl v = ℂ grad v."""
    v = every(vectors(3), T)
    yield sym_curl(v) == curl_of_gradient(grad(v))


def div_div_sym_curl(T: Cell) -> Equations:
    """div div sym curl v = 0."""
    yield div_div(sym_curl(every(vectors(3), T))) == 0


def rot_hess(T: Cell) -> Equations:
    """rot hess q = 0."""
    yield row_rot(hess(every(scalars(3), T))) == 0


def normal_normal_trace(T: Cell) -> Equations:
    """(sym curl v) n·n is ∂ₜv·n, with the sign of `eq:uCsymT`."""
    v = every(vectors(3), T)
    yield from (moment(sym_curl(v), E) == edge_terms(v, E, T)[0] for E in T.edges)


def shear_trace(T: Cell) -> Equations:
    """the shear of sym curl v is ∂ₜ²v·t, with the sign of `eq:uCsymT`."""
    v = every(vectors(3), T)
    yield from (shear(sym_curl(v), E) == edge_terms(v, E, T)[1] for E in T.edges)


def sym_curl_by_parts(T: Cell) -> Equations:
    """∫ sym curl v : τ + ∫ v · rot τ = ∮ v · τt."""
    yield from claims.curl_by_parts(T, vectors(3), tensors(3))


def div_div_by_parts(T: Cell) -> Equations:
    """∫ τ : hess q − ∫ q div div τ is the sum of the corner, moment and shear terms."""
    yield from claims.div_div_by_parts(T, tensors(3), scalars(3))


def edge_identity(T: Cell) -> Equations:
    """the edge terms of sym curl v against q sum to ∂ₜ(v · grad q − ½ q div v)."""
    v, q = every(vectors(3), T), T.tests(scalars(3))
    for E in T.edges:
        corners = [sym_curl(v)[end] for end in E.ends]
        terms = curl_term(E, v, hess(q)) - div_div_term(E, corners, *edge_terms(v, E, T), q)
        ends = (V.omega * (V.product(v, grad(q)) - V.product(div(v), q) / 2) for V in E.ends)
        yield E.omega * terms == sum(ends)


def edge_unisolvence(T: Cell) -> Equations:
    """the conditions on v_∂ and on P_E τ each have one solution."""
    # An edge operator is refused unless its conditions fix it, and these have none to spare.
    v, tau = every(V, T), every(Sigma, T)
    for E in T.edges:
        yield E.project(v.boundary_function[E], k - 4) == v.edge_vector[E]
        yield E.project(tau.edge_potential[E], k - 3) == tau.edge_normal_normal[E]


def edge_potential_of_curl(T: Cell) -> Equations:
    """P_E sym curl v = −∂ₜv_∂·n."""
    v = every(V, T)
    potential = image(v, Sigma).edge_potential
    yield from (potential[E] == -dot(dt(v.boundary_function[E]), E.n) for E in T.edges)


_IDENTITIES = (
    *(sym_curl_of_gradient, div_div_sym_curl, rot_hess, normal_normal_trace, shear_trace),
    *(sym_curl_by_parts, div_div_by_parts, edge_identity),
)
_PAPER = Paper(
    theorem="Theorem 3",
    misprint="To check the signs by hand, take v = (0, x) on an edge with t = (1, 0) and"
    " n = (0, 1).\nThen (sym curl v) n·n = −∂₁v₂ = −1, but the printed edge term is ∂ₜv·n = +1.",
    identities=[*map(statement, _IDENTITIES)],
    lemmas=[statement(edge_unisolvence), statement(edge_potential_of_curl)],
    constants={
        "norm_ratio": "Lemma 9",
        "div_div_bound": "Proposition 8",
        "edge_potential_bound": "Proposition 8",
        "tensor_potential_bound": "Proposition 8",
        "interpolator_bound": "Proposition 10",
    },
    gamma=gamma,
)
_MISPRINT = (
    ("edge_normal_normal", "edge_shear"),
    "both edge terms have the signs printed in the arXiv text, which are wrong",
)


def with_paper(complex: Complex) -> Complex:
    """The format of snapshots has no place for v_∂, which a code need not build."""
    changed = {
        "boundary_function": replace(complex.operator["boundary_function"], in_snapshots=False),
        "sym_curl": replace(complex.operator["sym_curl"], misprint=_MISPRINT),
    }
    return replace(complex, operators=[*(complex.operator | changed).values()], paper=_PAPER)
