"""Statements at one degree that hold on every polygon. They run `plates/boundary.py` on symbols."""

from typing import Any

from ddrcheck.algebra import interval
from ddrcheck.algebra.polynomial import Polynomial, exponents
from ddrcheck.claims.polynomial_spaces import decomposition, rot_isomorphism
from ddrcheck.claims.proofs.symbolic_edge import Symbolic, SymbolicEdge
from ddrcheck.claims.verdict import Failure, Verdict
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.plates import boundary
from ddrcheck.plates.calculus import HALF, dot, grad, hess
from ddrcheck.plates.local_complex import LocalComplex
from ddrcheck.plates.polynomial_spaces import scalars
from ddrcheck.plates.spaces import EdgeVector

_ENDS = "ab"


def discrete_identities(k: int, as_printed: bool) -> list[Verdict]:
    # The bases are the same on every cell, in x − x_T. This one only lends its x_T to messages.
    local = LocalComplex(Polygon([(0, 0), (1, 0), (0, 1)], center=(0, 0)), k)
    findings = {"edge_unisolvence": _unisolvence(k), **_on_one_edge(k, as_printed)}
    verdicts = [Verdict.of(name, finding) for name, finding in findings.items()]
    return [decomposition(local), rot_isomorphism(local), *verdicts]


def _unisolvence(k: int) -> str | Failure:
    for name, degree, projected, orders in (("v_∂", k, k - 4, 2), ("P_E τ", k - 1, k - 3, 1)):
        if not interval.is_unisolvent(projected, orders, degree):
            return Failure(f"the conditions on {name} do not determine it")
    return "the conditions on v_∂ and on P_E τ each have one solution"


def _on_one_edge(k: int, as_printed: bool) -> dict[str, str | Failure]:
    edge, v = _symbolic_vector(k)
    trace = boundary.boundary_function(edge, v)
    tau = boundary.edge_sym_curl(edge, k, v, trace, as_printed)
    potential = boundary.edge_potential(edge, tau)

    def telescoped(moment: Any, degree: int) -> Symbolic:
        """The edge's share of ∫ C v : hess q − B(moment, q), less ω_TE [Φ] between its ends."""
        q = scalars(degree).fields
        terms = boundary.curl_term(edge, trace, hess(q))
        terms -= boundary.div_div_term(edge, tau.values, moment, tau.shear, q)
        jump: Symbolic = _vertex_term(edge, v, q, 1) - _vertex_term(edge, v, q, 0)
        return Symbolic.of(terms.value()) - jump * edge.orientation

    normal_trace = -dot(trace, edge.m).derivative() * edge.per_length_squared
    return {
        "edge_potential_of_curl": _vanishing(
            edge,
            "P_E sym curl v = −∂ₜv_∂·n",
            (potential - normal_trace).coefficients,
            [f"the coefficient of s**{power}" for power in range(k)],
        ),
        "div_div_telescopes": _vanishing(
            edge,
            "the edge terms of DD sym curl v cancel around a boundary",
            telescoped(tau.normal_normal, k - 2),
            _monomials(k - 2),
        ),
        "potential_telescopes": _vanishing(
            edge,
            "the edge terms of P_Σ sym curl v − C v cancel around a boundary",
            telescoped(potential, k + 1),
            _monomials(k + 1),
        ),
    }


def _symbolic_vector(k: int) -> tuple[SymbolicEdge, EdgeVector[Any]]:
    """v_E has the coefficients e1_j and e2_j; the ends a and b have v1_a, …, G11_a, …"""
    projected = [[f"e{i}_{j}" for j in range(k - 3)] for i in (1, 2)]
    values = [[f"v{i}_{end}" for i in (1, 2)] for end in _ENDS]
    gradients = [[f"G{ij}_{end}" for ij in (11, 12, 21, 22)] for end in _ENDS]
    edge = SymbolicEdge([name for group in (*projected, *values, *gradients) for name in group])

    def column(*names: str) -> Any:
        return Symbolic.column([edge.symbols[name] for name in names])

    return edge, EdgeVector(
        tuple(Polynomial(column(*names), k - 4, 1) for names in projected),
        [list(map(column, names)) for names in values],
        [list(map(column, names)) for names in gradients],
    )


def _vertex_term(edge: SymbolicEdge, v: EdgeVector[Any], q: Any, end: int) -> Any:
    """Φ = v_V · grad q − ½ q tr G_V. It knows the vertex and not the edge, so it cancels."""
    x, y = edge.ends[end]

    def at_vertex(tests: Any) -> Symbolic:
        powers = Symbolic.column([x**a * y**b for a, b in exponents(tests.degree)])
        return powers.premultiplied(tests.coefficients.transpose())

    (v1, v2), (g11, _, _, g22), (q1, q2) = v.values[end], v.gradients[end], grad(q)
    return at_vertex(q1) @ v1 + at_vertex(q2) @ v2 - at_vertex(q[0]) @ (g11 + g22) * HALF


def _monomials(degree: int) -> list[str]:
    return [f"q = x**{a}*y**{b}" if a or b else "q = 1" for a, b in exponents(degree)]


def _vanishing(
    edge: SymbolicEdge, statement: str, values: Symbolic, witnesses: list[str]
) -> str | Failure:
    for witness, (entry,) in zip(witnesses, values.table, strict=True):
        if edge.reduced(entry) != 0:
            residual = f"{entry}, where r = 1/(d1^2 + d2^2)"
            return Failure(statement, place="any edge", witness=witness, defect=residual)
    return statement
