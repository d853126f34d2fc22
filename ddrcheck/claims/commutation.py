"""The operators commute with the interpolators and the potential.

The left sides use the very matrices whose ranks are proved in `sequence.py`.
"""

from dataclasses import replace

from ddrcheck.algebra.linear import BlockRow
from ddrcheck.algebra.matrix import Matrix
from ddrcheck.algebra.moments import projection
from ddrcheck.claims.comparison import Family, Pair, block_pairs, first_column, undetermined
from ddrcheck.claims.verdict import Failure, claim
from ddrcheck.plates.calculus import div_div, sym_curl
from ddrcheck.plates.local_complex import LocalComplex
from ddrcheck.plates.polynomial_spaces import scalars, tensors, vectors
from ddrcheck.plates.spaces import Block
from ddrcheck.plates.tensor_reconstruction import TensorReconstruction
from ddrcheck.plates.vector_reconstruction import VectorReconstruction


def commutation_sides(local: LocalComplex, degree: int) -> list[Pair]:
    """sym curl I_V v and I_Σ sym curl v on a basis of P^degree, block by block."""
    v = vectors(degree).fields
    interpolated = local.interpolated_vector(v).v.blocks
    found = {block: row.applied(interpolated) for block, row in local.homology.sym_curl.items()}
    expected = local.interpolated_tensor(sym_curl(v)).tau.blocks
    return block_pairs(local.tensor_space, found, expected)


@claim
def sym_curl_commutation(local: LocalComplex) -> str | Failure:
    """sym curl I_V = I_Σ sym curl on P^k; above k, in every component but `cell_complement`."""
    k, basis = local.k, vectors(local.k + 1)
    up_to_k = Matrix.identity(basis.size, vectors(k).size)
    pairs = [
        replace(pair, found=pair.found @ up_to_k, expected=pair.expected @ up_to_k)  # type: ignore[operator]
        if pair.block.component == "cell_complement"
        else pair
        for pair in commutation_sides(local, k + 1)
    ]
    family = Family.of_fields(local.cell, "v", basis.fields)
    return (
        family.difference("sym curl I_V v ≠ I_Σ sym curl v", pairs)
        or f"equal on a basis of P^{k}, and of P^{k + 1} outside cell_complement"
    )


@claim
def div_div_commutation(local: LocalComplex) -> str | Failure:
    """DD I_Σ τ = π^{k−2} div div τ, `eq:DDT.commutation`, up to degree k + 1.

    That is the first degree at which the projection on the right does something.
    """
    k, operator = local.k, local.every_tensor.div_div
    tau = tensors(k + 1).fields
    found = operator.values.applied(local.interpolated_tensor(tau).tau.blocks)
    expected = projection(local.cell, div_div(tau), scalars(k - 2))
    pair = Pair(Block("cell_scalar"), found, expected.values, expected.basis)
    return (
        undetermined(local.cell, operator.basis, k - 2)
        or Family.of_fields(local.cell, "τ", tau).difference("DD I_Σ τ ≠ π div div τ", [pair])
        or f"equal on the {tensors(k + 1).size} fields of a basis of P^{k + 1}"
    )


@claim
def potential_curl(local: LocalComplex) -> str | Failure:
    """P_Σ ∘ sym curl = C on all of V (Lemma 4)."""
    # Where DD ∘ sym curl ≠ 0, P_Σ needs a costly solve. One such column is usually a witness.
    if column := first_column(local.every_curl.div_div.values):
        block, index = column
        assert block is not None
        size = local.vector_space.sizes[block]
        unit = {block: Matrix.sparse(size, size, [(index, index, 1)])}
        sizes = local.vector_space.sizes.items()
        v = local.vector({key: BlockRow(n, unit if key == block else {}) for key, n in sizes})
        curl = TensorReconstruction(local.cell, local.k, v.sym_curl(local.as_printed))
        if failure := _potential_defect(local, v, curl):
            return failure
    return (
        _potential_defect(local, local.every_vector, local.every_curl)
        or f"equal on the {local.vector_space.dimension} elements of a basis of V"
    )


def _potential_defect(
    local: LocalComplex,
    v: VectorReconstruction[BlockRow[Block]],
    curl: TensorReconstruction[BlockRow[Block]],
) -> Failure | None:
    tests = curl.potential.basis
    pair = Pair(
        Block("cell"), curl.potential.values, v.full_sym_curl.projection(tests).values, tests
    )
    family = Family.of_unknowns(local.vector_space)
    return undetermined(local.cell, tests, local.k - 1) or family.difference(
        "P_Σ sym curl v ≠ C v", [pair]
    )
