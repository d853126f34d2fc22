"""The statements on one cell. The four on the sequence are shared."""

from ddrcheck.algebra.matrices.linear import total
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.polynomials import interval
from ddrcheck.algebra.polynomials.basis import scalars, vectors
from ddrcheck.algebra.polynomials.polynomial import Parts, remembered
from ddrcheck.algebra.polynomials.vectors import X, Y, grad
from ddrcheck.complexes.de_rham.boundary import circulation_term, flux_term
from ddrcheck.complexes.de_rham.calculus import curl, div, rot
from ddrcheck.complexes.de_rham.polynomial_spaces import (
    complement,
    curls,
    divergences,
    split_vectors,
)
from ddrcheck.complexes.de_rham.traces import tangential_trace
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.spaces import Block
from ddrcheck.discrete.verdict import Failure, claim
from ddrcheck.verification.claims import identities, sequence, structure
from ddrcheck.verification.claims.definiteness import definiteness


@claim
def dimensions(local: LocalComplex) -> str | Failure:
    """The bases as built are independent, and they and the spaces have the expected sizes."""
    k = local.k
    bases = [(f"R^{m}", curls(m), (m + 2) * (m + 3) // 2 - 1) for m in (k - 1, k)]
    bases += [(f"R^{{c,{m}}}", complement(m), m * (m + 1) // 2) for m in (k, k + 2)]
    return structure.sizes(local, bases)


@claim
def decomposition(local: LocalComplex) -> str | Failure:
    """P^m(T; ℝ²) = R^m ⊕ R^{c,m}, about the x_T that was given.

    Each basis is also tested against another description of its space: div v = 0 on R^m, and v is
    parallel to x − x_T on R^{c,m}.
    """
    degrees = [m for m in (local.k - 1, local.k) if m >= 0]
    for m in degrees:
        exact, rest = curls(m), complement(m)
        if failure := (
            structure.not_a_basis(f"R^{m} + R^{{c,{m}}}", split_vectors(m), m)
            or structure.not_zero(local, f"div does not vanish on R^{m}", exact, div(exact.fields))
            or structure.not_zero(local, f"R^{{c,{m}}} is not radial", rest, _across(rest.fields))
        ):
            return failure
    return (
        structure.misplaced(local)
        or f"the two bases together are a basis of P^m, for m in {degrees}"
    )


@claim
def div_isomorphism(local: LocalComplex) -> str | Failure:
    """div maps R^{c,m} onto P^{m−1}(T), one to one."""
    degrees = [m for m in (local.k, local.k + 2) if m > 0]
    for m in degrees:
        if failure := structure.not_a_basis(f"div R^{{c,{m}}}", divergences(m), m - 1):
            return failure
    return f"div maps a basis to a basis, for m in {degrees}"


@claim
def integration_by_parts(local: LocalComplex) -> str | Failure:
    """The formula for grad on P^{k+1} × P^{k+2}, and that for rot on P^k × P^{k+1}."""
    cell, k = local.cell, local.k
    reason = "the boundary terms of {} differ from its cell terms"

    # Σ_E ω_TE ∫_E q w · n = ∫_T grad q · w + ∫_T q div w
    family, tests = local.polynomials("Grad", k + 1), vectors(k + 2)
    q, w, pairs = family.fields, tests.fields, scalars(k + 1).size * tests.size
    boundary = total(flux_term(edge, edge.restrict(q)[0], w) for edge in cell.edges)
    inside = cell.integral(grad(q), w) + cell.integral(q, div(w))
    if failure := identities.weak_equation(family, reason.format("grad"), tests, boundary, inside):
        return failure

    # Σ_E ω_TE ∫_E (v · t) r = ∫_T v · curl r − ∫_T rot v r
    family, tests = local.polynomials("Rot", k), scalars(k + 1)
    v, r = family.fields, tests.fields
    boundary = total(circulation_term(edge, tangential_trace(edge, v)[0], r) for edge in cell.edges)
    inside = cell.integral(v, curl(r)) - cell.integral(rot(v), r)
    return (
        identities.weak_equation(family, reason.format("rot"), tests, boundary, inside)
        or f"equal on {pairs + vectors(k).size * tests.size} pairs"
    )


@claim
def edge_trace_consistency(local: LocalComplex) -> str | Failure:
    """q_∂ is well posed, is continuous, and reproduces P^{k+1}."""
    k, every = local.k, local.every("Grad")
    if not interval.is_unisolvent(k - 1, 1, k + 1):
        return Failure(f"the conditions on q_∂ do not determine a polynomial of degree {k + 1}")
    q, conditions = every.reconstruction.q, []
    for edge, trace in zip(local.cell.edges, every.reconstruction.traces, strict=True):
        projected, given = interval.projection(trace, k - 1), q.edges[edge.index]
        place = Block("edge_value", edge.index)
        conditions.append((place, [projected.coefficients], [given.coefficients]))
        for end, vertex in enumerate(edge.vertices):
            place = Block("vertex_value", vertex)
            conditions.append((place, [interval.value(trace, end)], [q.values[vertex]]))
    return (
        identities.edge_conditions(every, "q_∂ misses a condition", conditions)
        or identities.consistency(local, "edge_trace")
        or f"its conditions hold on all of Grad, and it reproduces a basis of P^{k + 1}"
    )


@claim
def gradient_consistency(local: LocalComplex) -> str | Failure:
    """G I q = grad q on P^{k+1}."""
    return (
        identities.consistency(local, "full_gradient")
        or f"equal on the {scalars(local.k + 1).size} fields of a basis of P^{local.k + 1}"
    )


@claim
def scalar_potential_consistency(local: LocalComplex) -> str | Failure:
    """P I q = q on P^{k+1}. On all of Grad, P meets its equation and π^{k−1} P q = q_T."""
    k, every = local.k, local.every("Grad")
    q, tests = every.reconstruction, complement(k + 2)
    w = tests.fields
    inside = q.potential.integral(div(w)) + q.full_gradient.integral(w)
    boundary = total(flux_term(edge, q.traces[edge.index], w) for edge in local.cell.edges)
    return (
        identities.consistency(local, "scalar_potential")
        or identities.projects_back(local, "scalar_potential")
        or identities.weak_equation(every, "P_Grad misses its equation", tests, inside, boundary)
        or identities.interpolation(local, "Grad")
        or f"it reproduces a basis of P^{k + 1}; on all of Grad it meets its equation and projects"
        f" back; I_Grad is as defined on P^{k + 2}"
    )


@claim
def vector_potential_consistency(local: LocalComplex) -> str | Failure:
    """P I v = v on P^k. On all of Rot, P meets its equation and projects back."""
    k, every = local.k, local.every("Rot")
    # The constant r is among the tests: the equation is well posed only if it gives zero.
    v, tests = every.reconstruction, scalars(k + 1)
    r, unknowns = tests.fields, v.v.tangential
    inside = v.potential.integral(curl(r)) - v.rot.integral(r)
    boundary = total(circulation_term(edge, unknowns[edge.index], r) for edge in local.cell.edges)
    return (
        identities.consistency(local, "vector_potential")
        or identities.projects_back(local, "vector_potential")
        or identities.weak_equation(every, "P_Rot misses its equation", tests, inside, boundary)
        or identities.interpolation(local, "Rot")
        or f"it reproduces a basis of P^{k}; on all of Rot it meets its equation and projects back;"
        f" I_Rot is as defined on P^{k + 2}"
    )


@claim
def gradient_commutation(local: LocalComplex) -> str | Failure:
    """gradient ∘ I = I ∘ grad, up to degree k + 2, the first that is not reproduced."""
    return (
        identities.commutation(local, local.k + 2, local.spaces["Rot"].sizes)
        or structure.not_local(local)
        or f"equal on the {scalars(local.k + 2).size} fields of a basis of P^{local.k + 2}"
    )


@claim
def rot_commutation(local: LocalComplex) -> str | Failure:
    """C ∘ I = π^k ∘ rot, up to degree k + 2, the first at which the projection does something."""
    return (
        identities.last_commutation(local)
        or f"equal on the {vectors(local.k + 2).size} fields of a basis of P^{local.k + 2}"
    )


@claim
def potential_gradient(local: LocalComplex) -> str | Failure:
    """P ∘ gradient = G on all of Grad."""
    return (
        identities.potential_of_derivative(local)
        or f"equal on the {local.spaces['Grad'].dimension} elements of a basis of Grad"
    )


@claim
def scalar_stabilisation(local: LocalComplex) -> str | Failure:
    """The kernel of the stabilisation on Grad is exactly I P^{k+1}, and the product is definite."""
    return definiteness(local, "scalar_product")


@claim
def vector_stabilisation(local: LocalComplex) -> str | Failure:
    """The kernel of the stabilisation on Rot is exactly I P^k, and the product is definite."""
    return definiteness(local, "vector_product")


@remembered
def _across(vector: Parts[Matrix]) -> Parts[Matrix]:
    v1, v2 = vector
    return (v1.times_variable(Y) - v2.times_variable(X),)


CLAIMS = (
    dimensions,
    decomposition,
    div_isomorphism,
    integration_by_parts,
    edge_trace_consistency,
    gradient_consistency,
    scalar_potential_consistency,
    vector_potential_consistency,
    gradient_commutation,
    rot_commutation,
    sequence.complex,
    sequence.kernel,
    sequence.surjectivity,
    sequence.exactness,
    potential_gradient,
    scalar_stabilisation,
    vector_stabilisation,
)
