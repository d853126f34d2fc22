"""Polynomial consistency of the reconstructions on the cell.

Each claim takes the degree of the fields to try, which by default is the paper's. One more fails.
"""

from ddrcheck.algebra.basis import Basis
from ddrcheck.claims.comparison import Family, Pair, reproduction
from ddrcheck.claims.verdict import Failure, claim
from ddrcheck.plates.calculus import hess, rot, sym_curl
from ddrcheck.plates.local_complex import LocalComplex
from ddrcheck.plates.polynomial_spaces import complement, scalars, tensors, vectors
from ddrcheck.plates.spaces import Block


@claim
def sym_curl_consistency(local: LocalComplex, degree: int | None = None) -> str | Failure:
    """C I_V v = sym curl v on P^k, `eq:CsymT:polynomial.consistency`."""
    basis = vectors(degree or local.k)
    v = basis.fields
    found = (local.interpolated_vector(v) if degree else local.polynomial_vectors).full_sym_curl
    family = Family.of_fields(local.cell, "v", v)
    return (
        reproduction("C I_V v ≠ sym curl v", family, found, sym_curl(v), local.k - 1)
        or f"equal on the {basis.size} fields of a basis of P^{basis.degree}"
    )


@claim
def vector_potential_consistency(local: LocalComplex, degree: int | None = None) -> str | Failure:
    """P_V I_V v = v on P^k, and π^{k−2} P_V v = v_T on all of V."""
    basis, every = vectors(degree or local.k), local.every_vector
    v = basis.fields
    found = (local.interpolated_vector(v) if degree else local.polynomial_vectors).potential
    # rot H^{c,k−1} is P^{k−2}, by the claim `rot_isomorphism`.
    tests = complement(local.k - 1)
    given = every.v.cell.integral(rot(tests.fields)).value()
    found_back = every.potential_moments(tests.fields)
    back = Pair(Block("cell_vector"), found_back, given, Basis(rot(tests.fields)))
    return (
        reproduction("P_V I_V v ≠ v", Family.of_fields(local.cell, "v", v), found, v, local.k)
        or Family.of_unknowns(local.vector_space).difference("π^{k−2} P_V v ≠ v_T", [back])
        or f"it reproduces a basis of P^{basis.degree}, and projects back on all of V"
    )


@claim
def tensor_potential_consistency(local: LocalComplex, degree: int | None = None) -> str | Failure:
    """P_Σ I_Σ τ = τ on P^{k−1}, and P_Σ τ projects back on τ_H and τ_H^c on all of Σ."""
    k, every = local.k, local.every_tensor
    basis = tensors(degree or k - 1)
    tau = basis.fields
    found = (local.interpolated_tensor(tau) if degree else local.polynomial_tensors).potential
    # The affine q are among the tests: `eq:P.Sigma.T` is well posed only if they give zero.
    q = scalars(k - 2)
    given = every.tau.hessian.integral(hess(q.fields)).value()
    hessian = Pair(Block("cell_hessian"), every.hessian_moments(q.fields), given, q)
    rest = every.tau.complement
    back = [
        hessian,
        Pair(Block("cell_complement"), every.complement_moments(), rest.values, rest.basis),
    ]
    return (
        reproduction("P_Σ I_Σ τ ≠ τ", Family.of_fields(local.cell, "τ", tau), found, tau, k - 1)
        or Family.of_unknowns(local.tensor_space).difference("P_Σ τ does not project back", back)
        or f"it reproduces a basis of P^{basis.degree}, and projects back on all of Σ"
    )
