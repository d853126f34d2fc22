"""Theorem 3: the sequence RT¹ → V → Σ → P → 0 is an exact complex."""

from collections.abc import Iterable, Mapping

from ddrcheck.algebra.linear import BlockRow, Key, cut
from ddrcheck.algebra.matrix import Matrix
from ddrcheck.claims.comparison import Family, Pair, block_pairs
from ddrcheck.claims.verdict import Failure, claim
from ddrcheck.plates.local_complex import LocalComplex
from ddrcheck.plates.polynomial_spaces import raviart_thomas
from ddrcheck.plates.spaces import Block, Space
from ddrcheck.plates.text import field_text, values_text

# A witness needs a dense null space over ℚ. In a larger space the proved ranks stand alone.
_WITNESS_DIMENSION = 250


@claim
def complex(local: LocalComplex) -> str | Failure:
    """div div ∘ sym curl = 0."""
    if local.homology.is_complex:
        return f"zero on the {local.vector_space.dimension} elements of a basis of V"
    operator = local.every_tensor.div_div
    product = operator.values.applied(local.homology.sym_curl)
    pair = Pair(Block("cell_scalar"), product, product * 0, operator.basis)
    reason = "DD sym curl v ≠ 0"
    return Family.of_unknowns(local.vector_space).difference(reason, [pair]) or Failure(reason)


@claim
def kernel(local: LocalComplex) -> str | Failure:
    """ker sym curl = I_V RT¹."""
    homology, space = local.homology, local.vector_space
    if homology.known_kernel != 3:
        rows = homology.sym_curl.items()
        curls = {block: row.applied(local.raviart_thomas) for block, row in rows}
        pairs = block_pairs(local.tensor_space, curls, {b: c * 0 for b, c in curls.items()})
        family = Family.of_fields(local.cell, "v", raviart_thomas())
        failure = family.difference("sym curl I_V v ≠ 0 for some v in RT¹", pairs)
        return failure or Failure("I_V is not one to one on RT¹")
    if (size := homology.kernels["sym_curl"]) == 3:
        return f"it contains I_V RT¹, and rank sym curl = {homology.ranks['sym_curl']} = dim V − 3"
    known = [homology.candidates[block] for block in space.sizes]
    return Failure(
        "ker sym curl is larger than I_V RT¹" + _hypothesis(local),
        witness=_outside(space, homology.sym_curl.values(), known, {0: 3}),
        found=f"dimension {size}",
        expected="dimension 3",
        defect=str(size - 3),
    )


@claim
def surjectivity(local: LocalComplex) -> str | Failure:
    """div div maps Σ onto P^{k−2}."""
    rank, size = local.homology.ranks["div_div"], local.k * (local.k - 1) // 2
    if rank == size == local.homology.dimensions["P"]:
        return f"rank div div = {rank} = dim P"
    operator, witness = local.every_tensor.div_div, None
    missed = operator.values.dense(local.tensor_space.sizes).transpose().kernel()
    if missed.columns:
        q = field_text(local.cell, operator.basis.combination(missed), 0)
        witness = f"the image is orthogonal to {q}"
    return Failure(
        "div div is not onto", "cell_scalar", None, witness, f"rank {rank}", f"rank {size}"
    )


@claim
def exactness(local: LocalComplex) -> str | Failure:
    """im sym curl = ker div div."""
    homology = local.homology
    if not homology.is_complex:
        return Failure("the sequence is not a complex, whatever its ranks")
    image, null = homology.ranks["sym_curl"], homology.kernels["div_div"]
    if image == null:
        return f"it is a complex, and rank sym curl = {image} = dim ker div div"
    curls = [homology.sym_curl[block] for block in local.tensor_space.sizes]
    return Failure(
        "ker div div is larger than im sym curl" + _hypothesis(local),
        witness=_outside(local.tensor_space, homology.div_div, curls, local.vector_space.sizes),
        found=f"dimension {null}",
        expected=f"dimension {image}",
        defect=str(null - image),
    )


def _hypothesis(local: LocalComplex) -> str:
    if not (holes := len(local.polygon.holes)):
        return ""
    count = "a hole" if holes == 1 else f"{holes} holes"
    return f": the cell has {count}, so the hypothesis of Theorem 3 is not met"


def _outside(
    space: Space,
    operator: Iterable[BlockRow[Block]],
    spanning: Iterable[BlockRow[Key]],
    inputs: Mapping[Key, int],
) -> str | None:
    """An element of the operator's kernel outside the span of some columns."""
    if space.dimension > _WITNESS_DIMENSION:
        return None
    null = Matrix.stack([row.dense(space.sizes) for row in operator]).kernel()
    known = Matrix.stack([row.dense(inputs) for row in spanning])
    # The rows of `annihilator` vanish exactly on the span.
    annihilator = known.transpose().kernel().transpose()
    escaping = annihilator @ null
    candidates = [j for j in range(null.columns) if any(escaping.column(j))]
    column = min(candidates, key=lambda j: sum(map(bool, null.column(j))))
    pivot = next(entry for entry in reversed(null.column(column)) if entry)
    parts = []
    for block, part in cut(null * (1 / pivot), space.sizes).items():
        if any(values := part.column(column)):
            if block.entity == "cell":
                parts.append(f"{block} has moments {', '.join(map(str, values))}")
            else:
                entries = space.shapes[block.component].entries
                parts.append(f"{block} = {values_text(values, entries)}")
    return "; ".join(parts) + "; zero elsewhere"
