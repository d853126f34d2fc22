"""The kernel of the stabilisation, and the definiteness of the discrete L² product."""

from collections.abc import Sequence

from ddrcheck.algebra.linear import BlockRow
from ddrcheck.algebra.matrix import Matrix
from ddrcheck.algebra.moments import Moments, projection
from ddrcheck.algebra.polynomial import Field
from ddrcheck.algebra.rank import proved_rank
from ddrcheck.claims.comparison import Family, Pair
from ddrcheck.claims.consistency import tensor_potential_consistency
from ddrcheck.claims.verdict import Failure, claim
from ddrcheck.plates import products
from ddrcheck.plates.local_complex import LocalComplex
from ddrcheck.plates.polynomial_spaces import tensors
from ddrcheck.plates.spaces import Block


@claim
def stabilisation(local: LocalComplex) -> str | Failure:
    """The kernel of s_Σ,T is exactly I_Σ P^{k−1}, and the product is definite.

    s(τ, τ) is a sum of definite squares of terms R(P_Σ τ, τ), with R linear. Three facts prove
    the claim without a solve: P_Σ is consistent and projects back; R(p, I_Σ p) = 0; and R(0, τ)
    with the cell unknowns determines τ. For if s(τ, τ) = 0 and p = P_Σ τ, then τ − I_Σ p has
    R(0, ·) = 0 and no cell unknowns. If one fact is false, the ranks are computed outright.
    """
    every, dimension = local.every_tensor, local.tensor_space.dimension
    zero = Moments(local.cell, tensors(0), BlockRow[Block](3, {}))
    squares = products.stabilisation(every, zero.field)
    if failure := _indefinite(squares) or _product_without_cell_term(local):
        return failure
    rows = [every.tau.hessian.values, every.tau.complement.values, *(s.values for s in squares)]
    if (
        tensor_potential_consistency(local)
        and not _nonzero_on_polynomials(local, tensors(local.k - 1).fields)
        and proved_rank(rows, dimension) == dimension
    ):
        return _evidence(local)
    return stabilisation_by_ranks(local)


def stabilisation_by_ranks(local: LocalComplex) -> str | Failure:
    """The same claim from the matrices of the two forms. It is much slower."""
    if failure := _nonzero_on_polynomials(local, local.polynomial_tensors.potential.field):
        return failure
    every, dimension = local.every_tensor, local.tensor_space.dimension
    size = tensors(local.k - 1).size
    interpolated = [BlockRow(m.rows, {0: m}) for m in local.polynomial_tensors.tau.blocks.values()]
    if (rank := proved_rank(interpolated, size)) != size:
        return Failure("I_Σ is not one to one on P^{k−1}", found=str(rank), expected=str(size))
    for name, squares, expected in (
        (
            "the stabilisation",
            products.stabilisation(every, every.potential.field),
            dimension - size,
        ),
        ("the product", products.l2_product(every, every.potential), dimension),
    ):
        if (rank := proved_rank([square.values for square in squares], expected)) != expected:
            return Failure(f"{name} has the wrong rank", found=str(rank), expected=str(expected))
    return _evidence(local)


def _nonzero_on_polynomials(local: LocalComplex, potential: Field[Matrix]) -> Failure | None:
    pairs = [
        Pair(s.place, s.values, s.values * 0, entries=3 if s.place.entity == "vertex" else 1)
        for s in products.stabilisation(local.polynomial_tensors, potential)
    ]
    family = Family.of_fields(local.cell, "τ", tensors(local.k - 1).fields)
    return family.difference("a term of s(I_Σ τ, I_Σ τ) is not zero", pairs)


def _product_without_cell_term(local: LocalComplex) -> Failure | None:
    """The product must be s with ‖P τ‖² before it. Constant tensors show that cheaply."""
    cell, constants = local.cell, tensors(0)
    tau = local.interpolated_tensor(constants.fields)
    potential = projection(cell, constants.fields, constants)
    first, *rest = products.l2_product(tau, potential)
    square = first.values.transpose() @ first.mass @ first.values
    places = [term.place for term in products.stabilisation(tau, potential.field)]
    is_norm = first.weight_squared == 1 and (square - potential.gram).is_zero()
    if is_norm and square.is_positive_definite() and [term.place for term in rest] == places:
        return None
    return Failure("the product is not ‖P τ‖² + s(τ, τ)")


def _indefinite(squares: Sequence[products.Square[BlockRow[Block]]]) -> Failure | None:
    masses = {id(square.mass): square.mass for square in squares}
    definite = {key: mass.is_positive_definite() for key, mass in masses.items()}
    for square in squares:
        if square.weight_squared <= 0 or not definite[id(square.mass)]:
            return Failure("a term of s is not a definite square", place=str(square.place))
    return None


def _evidence(local: LocalComplex) -> str:
    size, dimension = tensors(local.k - 1).size, local.tensor_space.dimension
    return f"ker s = I_Σ P^{local.k - 1}, of dimension {size}; the product has rank {dimension}"
