"""The paper's statements on one cell, in its order. The four on the sequence are shared."""

from ddrcheck.algebra.matrices.linear import total
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.polynomials import interval
from ddrcheck.algebra.polynomials.basis import scalars, vectors
from ddrcheck.algebra.polynomials.polynomial import Parts, remembered
from ddrcheck.algebra.polynomials.vectors import X, Y
from ddrcheck.complexes.plates.boundary import curl_term, div_div_term
from ddrcheck.complexes.plates.calculus import div_div, hess, rot, sym_curl, times
from ddrcheck.complexes.plates.polynomial_spaces import (
    complement,
    hessians,
    non_affine,
    rotated_complement,
    split_tensors,
    tensors,
)
from ddrcheck.complexes.plates.traces import moment_trace, normal_normal, shear
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.spaces import Block
from ddrcheck.discrete.verdict import Failure, claim
from ddrcheck.verification.claims import identities, sequence, structure
from ddrcheck.verification.claims.definiteness import definiteness


@claim
def dimensions(local: LocalComplex) -> str | Failure:
    """The bases as built are independent, and have the sizes that the paper gives."""
    k = local.k
    bases = [(f"H^{m}", hessians(m), (m + 4) * (m + 3) // 2 - 3) for m in (k - 4, k - 1)]
    bases += [(f"H^{{c,{m}}}", complement(m), m * (m + 1)) for m in (k - 1, k + 1)]
    return structure.sizes(local, bases)


@claim
def decomposition(local: LocalComplex) -> str | Failure:
    """P^m(T; 𝕊) = H^m ⊕ H^{c,m}, about the x_T that was given.

    Each basis is also tested against another description of its space: rot τ = 0 on H^m, and
    τ (x − x_T) · (x − x_T) = 0 on H^{c,m}.
    """
    degrees = [m for m in (local.k - 4, local.k - 1) if m >= 0]
    for m in degrees:
        exact, rest = hessians(m), complement(m)
        if failure := (
            structure.not_a_basis(f"H^{m} + H^{{c,{m}}}", split_tensors(m), m)
            or structure.not_zero(local, f"rot does not vanish on H^{m}", exact, rot(exact.fields))
            or structure.not_zero(
                local, f"τ(x − x_T)·(x − x_T) ≠ 0 on H^{{c,{m}}}", rest, _radial(rest.fields)
            )
        ):
            return failure
    return (
        structure.misplaced(local)
        or f"the two bases together are a basis of P^m, for m in {degrees}"
    )


@claim
def rot_isomorphism(local: LocalComplex) -> str | Failure:
    """rot maps H^{c,m+1} onto P^m(T; ℝ²), one to one."""
    degrees = [local.k - 2, local.k]
    for m in degrees:
        if failure := structure.not_a_basis(f"rot H^{{c,{m + 1}}}", rotated_complement(m + 1), m):
            return failure
    return f"rot maps a basis to a basis, for m in {degrees}"


@claim
def integration_by_parts(local: LocalComplex) -> str | Failure:
    """`eq:ibp.VT` on P^k × P^{k−1}, and `eq:ibp.SigmaT` on P^{k−1} × P^{k+1}."""
    cell, k = local.cell, local.k
    reason = "the boundary terms of {} differ from its cell terms"

    # Σ_E ω_TE ∫_E v · (τ t) = ∫_T sym curl v : τ + ∫_T v · rot τ
    family, tests = local.polynomials("V", k), tensors(k - 1)
    v, tau = family.fields, tests.fields
    boundary = total(curl_term(edge, edge.restrict(v), tau) for edge in cell.edges)
    inside = cell.integral(sym_curl(v), tau) + cell.integral(v, rot(tau))
    if failure := identities.weak_equation(
        family, reason.format("eq:ibp.VT"), tests, boundary, inside
    ):
        return failure

    # The corner, bending and shear terms = ∫_T τ : hess q − ∫_T div div τ q
    family, tests = local.polynomials("Sigma", k - 1), scalars(k + 1)
    tau, q = family.fields, tests.fields
    corners = [cell.value(tau, vertex) for vertex in cell.vertices]
    boundary = total(
        div_div_term(
            edge,
            [corners[vertex] for vertex in edge.vertices],
            moment_trace(edge, tau)[0],
            shear(edge, tau),
            q,
        )
        for edge in cell.edges
    )
    inside = cell.integral(tau, hess(q)) - cell.integral(div_div(tau), q)
    return (
        identities.weak_equation(family, reason.format("eq:ibp.SigmaT"), tests, boundary, inside)
        or f"equal on {tensors(k - 1).size * (vectors(k).size + tests.size)} pairs"
    )


@claim
def boundary_trace(local: LocalComplex) -> str | Failure:
    """v_∂ of `eq:v.ET` is well posed, is continuous, and reproduces P^k."""
    k, every = local.k, local.every("V")
    if not interval.is_unisolvent(k - 4, 2, k):
        return Failure(f"the conditions on v_∂ do not determine a polynomial of degree {k}")
    v, conditions = every.reconstruction.v, []
    for edge, trace in zip(local.cell.edges, every.reconstruction.boundary, strict=True):
        projected = [interval.projection(part, k - 4).coefficients for part in trace]
        given = [part.coefficients for part in v.edges[edge.index]]
        conditions.append((Block("edge_vector", edge.index), projected, given))
        # Both edges at a vertex take the one value v_V there, so v_∂ is continuous.
        for end, vertex in enumerate(edge.vertices):
            value = [interval.value(part, end) for part in trace]
            slope = [interval.value(part.derivative(), end) for part in trace]
            conditions += [
                (Block("vertex_vector", vertex), value, v.values[vertex]),
                (Block("vertex_gradient", vertex), slope, [*times(v.gradients[vertex], edge.d)]),
            ]
    return (
        identities.edge_conditions(every, "v_∂ misses a condition", conditions)
        or identities.consistency(local, "boundary_function")
        or f"its conditions hold on all of V, and it reproduces a basis of P^{k}"
    )


@claim
def sym_curl_consistency(local: LocalComplex) -> str | Failure:
    """C I_V v = sym curl v on P^k, `eq:CsymT:polynomial.consistency`."""
    return (
        identities.consistency(local, "full_sym_curl")
        or f"equal on the {vectors(local.k).size} fields of a basis of P^{local.k}"
    )


@claim
def vector_potential_consistency(local: LocalComplex) -> str | Failure:
    """P_V I_V v = v on P^k. On all of V, P_V meets its equation and π^{k−2} P_V v = v_T."""
    k, every = local.k, local.every("V")
    v, tests = every.reconstruction, complement(k + 1)
    tau = tests.fields
    inside = v.potential.integral(rot(tau)) + v.full_sym_curl.integral(tau)
    boundary = v.potential_boundary_term
    return (
        identities.consistency(local, "vector_potential")
        or identities.projects_back(local, "vector_potential")
        or identities.weak_equation(every, "P_V misses its equation", tests, inside, boundary)
        or identities.interpolation(local, "V")
        or f"it reproduces a basis of P^{k}; on all of V it meets its equation and projects back;"
        f" I_V is as defined on P^{k + 1}"
    )


@claim
def edge_potential_consistency(local: LocalComplex) -> str | Failure:
    """P_E I_Σ τ = τ n · n on P^{k−1}, `eq:PE.poly.consistency`, and P_E meets `eq:P.Sigma.E`."""
    k, every = local.k, local.every("Sigma")
    if not interval.is_unisolvent(k - 3, 1, k - 1):
        return Failure(f"the conditions on P_E τ do not determine a polynomial of degree {k - 1}")
    tau, conditions = every.reconstruction.tau, []
    for edge, potential in zip(local.cell.edges, every.reconstruction.edge_potentials, strict=True):
        projected, given = interval.projection(potential, k - 3), tau.normal_normal[edge.index]
        place = Block("edge_normal_normal", edge.index)
        conditions.append((place, [projected.coefficients], [given.coefficients]))
        for end, vertex in enumerate(edge.vertices):
            value, corner = interval.value(potential, end), normal_normal(edge, tau.values[vertex])
            conditions.append((Block("vertex_tensor", vertex), [value], [corner]))
    return (
        identities.consistency(local, "edge_potential")
        or identities.edge_conditions(every, "P_E τ misses a condition", conditions)
        or f"its conditions hold on all of Σ, and it reproduces a basis of P^{k - 1}"
    )


@claim
def tensor_potential_consistency(local: LocalComplex) -> str | Failure:
    """P_Σ I_Σ τ = τ on P^{k−1}. On all of Σ, P_Σ meets its equation and projects back."""
    k, every = local.k, local.every("Sigma")
    tau, tests = every.reconstruction, non_affine(k + 1)
    inside = tau.potential.integral(hess(tests.fields)) - tau.div_div.integral(tests.fields)
    boundary = tau.potential_boundary_term
    return (
        identities.consistency(local, "tensor_potential")
        or identities.projects_back(local, "tensor_potential")
        or identities.weak_equation(every, "P_Σ misses its equation", tests, inside, boundary)
        or identities.interpolation(local, "Sigma")
        or f"it reproduces a basis of P^{k - 1}; on all of Σ it meets its equation and projects"
        f" back; I_Σ is as defined on P^{k + 1}"
    )


@claim
def sym_curl_commutation(local: LocalComplex) -> str | Failure:
    """sym curl I_V = I_Σ sym curl on P^k; above k, in every component but `cell_complement`."""
    k, exception = local.k, Block("cell_complement")
    others = [block for block in local.spaces["Sigma"].sizes if block != exception]
    return (
        identities.commutation(local, k + 1, others)
        or identities.commutation(local, k, [exception])
        or structure.not_local(local)
        or f"equal on a basis of P^{k}, and of P^{k + 1} outside cell_complement"
    )


@claim
def div_div_commutation(local: LocalComplex) -> str | Failure:
    """DD I_Σ τ = π^{k−2} div div τ, `eq:DDT.commutation`, up to degree k + 1.

    That is the first degree at which the projection on the right does something.
    """
    return (
        identities.last_commutation(local)
        or f"equal on the {tensors(local.k + 1).size} fields of a basis of P^{local.k + 1}"
    )


@claim
def potential_curl(local: LocalComplex) -> str | Failure:
    """P_Σ ∘ sym curl = C on all of V (Lemma 4)."""
    return (
        identities.potential_of_derivative(local)
        or f"equal on the {local.spaces['V'].dimension} elements of a basis of V"
    )


@claim
def stabilisation(local: LocalComplex) -> str | Failure:
    """The kernel of s_Σ,T is exactly I_Σ P^{k−1}, and the product is definite."""
    return definiteness(local, "l2_product")


@remembered
def _radial(tensor: Parts[Matrix]) -> Parts[Matrix]:
    t11, t12, t22 = tensor
    first = (t11.times_variable(X) + t12.times_variable(Y) * 2).times_variable(X)
    return (first + t22.times_variable(Y).times_variable(Y),)


CLAIMS = (
    dimensions,
    decomposition,
    rot_isomorphism,
    integration_by_parts,
    boundary_trace,
    sym_curl_consistency,
    vector_potential_consistency,
    edge_potential_consistency,
    tensor_potential_consistency,
    sym_curl_commutation,
    div_div_commutation,
    sequence.complex,
    sequence.kernel,
    sequence.surjectivity,
    sequence.exactness,
    potential_curl,
    stabilisation,
)
