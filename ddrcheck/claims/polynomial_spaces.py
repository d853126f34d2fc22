"""Claims on the polynomial spaces and the sizes of the discrete ones."""

from ddrcheck.algebra.basis import Basis, flatten
from ddrcheck.algebra.polynomial import exponents
from ddrcheck.algebra.rank import dense_rank
from ddrcheck.claims.comparison import first_column
from ddrcheck.claims.verdict import Failure, claim
from ddrcheck.plates.calculus import X, Y, rot
from ddrcheck.plates.local_complex import LocalComplex
from ddrcheck.plates.polynomial_spaces import complement, hessians, split_tensors
from ddrcheck.plates.text import field_text


def expected_dimensions(k: int, cells: int, edges: int, vertices: int) -> dict[str, int]:
    """`eq:dim.VT` and `eq:dim.SigmaT`, with each cell, edge and vertex counted once."""
    scalars = k * (k - 1) // 2
    return {
        "V": 2 * scalars * cells + 2 * (k - 3) * edges + 6 * vertices,
        "Sigma": (3 * scalars - 3) * cells + (2 * k - 3) * edges + 3 * vertices,
        "P": scalars * cells,
    }


@claim
def dimensions(local: LocalComplex) -> str | Failure:
    """The bases as built are independent, and have the sizes that the paper gives."""
    k, sides = local.k, len(local.polygon.points)
    bases = [(f"H^{m}", hessians(m), (m + 4) * (m + 3) // 2 - 3) for m in (k - 4, k - 1)]
    bases += [(f"H^{{c,{m}}}", complement(m), m * (m + 1)) for m in (k - 1, k + 1)]
    for name, basis, size in bases:
        if basis.size != size or dense_rank(basis.flat) != size:
            return _wrong_size(name, f"{basis.size} fields of rank {dense_rank(basis.flat)}", size)
    expected = expected_dimensions(k, 1, sides, sides)
    for space in (local.vector_space, local.tensor_space):
        if space.dimension != expected[space.name]:
            return _wrong_size(space.name, space.dimension, expected[space.name])
    for operator, space, image in (
        ("I_V", local.vector_space, local.polynomial_vectors.v),
        ("I_Σ", local.tensor_space, local.polynomial_tensors.tau),
        ("sym curl", local.tensor_space, local.every_curl.tau),
    ):
        for block, size in space.sizes.items():
            if image.blocks[block].rows != size:
                return _wrong_size(f"{block} of {operator}", image.blocks[block].rows, size)
    if (size := local.every_tensor.div_div.values.rows) != expected["P"]:
        return _wrong_size("P", size, expected["P"])
    return ", ".join(f"dim {name} = {size}" for name, size in expected.items())


@claim
def decomposition(local: LocalComplex) -> str | Failure:
    """P^m(T; 𝕊) = H^m ⊕ H^{c,m}.

    Each basis is also tested against another description of its space: rot τ = 0 on H^m, and
    τ (x − x_T) · (x − x_T) = 0 on H^{c,m}.
    """
    degrees = [m for m in (local.k - 4, local.k - 1) if m >= 0]
    for m in degrees:
        if failure := _not_a_basis(f"H^{m} + H^{{c,{m}}}", split_tensors(m), m):
            return failure
        t11, t12, t22 = complement(m).fields
        radial = (t11.times_variable(X) + t12.times_variable(Y) * 2).times_variable(X)
        radial += t22.times_variable(Y).times_variable(Y)
        for reason, basis, zero in (
            (f"rot does not vanish on H^{m}", hessians(m), flatten(rot(hessians(m).fields), m)),
            (f"τ(x − x_T)·(x − x_T) ≠ 0 on H^{{c,{m}}}", complement(m), radial.coefficients),
        ):
            if column := first_column(zero):
                return Failure(reason, witness=field_text(local.cell, basis.fields, column[1]))
    return f"the two bases together are a basis of P^m, for m in {degrees}"


@claim
def rot_isomorphism(local: LocalComplex) -> str | Failure:
    """rot maps H^{c,m+1} onto P^m(T; ℝ²), one to one."""
    degrees = [local.k - 2, local.k]
    for m in degrees:
        if failure := _not_a_basis(f"rot H^{{c,{m + 1}}}", Basis(rot(complement(m + 1).fields)), m):
            return failure
    return f"rot maps a basis to a basis, for m in {degrees}"


def _not_a_basis(name: str, basis: Basis, degree: int) -> Failure | None:
    if basis.is_basis_of(degree):
        return None
    size, rank = len(basis.fields) * len(exponents(degree)), dense_rank(basis.flat)
    return Failure(
        f"the fields of {name} are not a basis of P^{degree}",
        found=f"{basis.size} fields of degree {basis.degree} and rank {rank}",
        expected=f"{size} independent fields",
    )


def _wrong_size(name: str, found: object, expected: int) -> Failure:
    return Failure(f"{name} has the wrong dimension", found=str(found), expected=str(expected))
