"""The sequence is an exact complex."""

from collections.abc import Iterable, Mapping
from typing import Any

from ddrcheck.algebra.matrices.blocks import BlockRow
from ddrcheck.algebra.matrices.linear import Key, cut
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.discrete.families import block_pairs
from ddrcheck.discrete.labels import field_text, values_text
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.spaces import LocalSpace
from ddrcheck.discrete.verdict import Failure, claim
from ddrcheck.verification.claims.identities import composition

# A witness needs a dense null space over ℚ. In a larger space the proved ranks stand alone.
_WITNESS_DIMENSION = 250


@claim
def complex(local: LocalComplex) -> str | Failure:
    """The second operator annihilates the image of the first."""
    if not local.homology.is_complex:
        return composition(local) or Failure("the sequence is not a complex")
    source = local.derivatives.source
    return f"zero on the {source.dimension} elements of a basis of {source.name}"


@claim
def kernel(local: LocalComplex) -> str | Failure:
    """The first operator annihilates the interpolates of the declared fields, and nothing else."""
    homology, space = local.homology, local.kernel.space
    name, expected = _names(local)[0], local.complex.kernel_dimension
    span = f"I_{local.complex.spaces[0].symbol} {local.complex.kernel_name}"
    if homology.known_kernel != expected:
        return not_annihilated(local) or Failure(f"{span} has too low a dimension")
    (size, _), (rank, _) = homology.figures.kernels.values(), homology.figures.ranks.values()
    if size == expected:
        return f"it contains {span}, and rank {name} = {rank} = dim {space.name} − {expected}"
    known = homology.candidates.values()
    return Failure(
        f"ker {name} is larger than {span}" + _hypothesis(local),
        witness=_outside(space, homology.first.values(), known, {0: expected}),
        found=f"dimension {size}",
        expected=f"dimension {expected}",
        defect=str(size - expected),
    )


def not_annihilated(local: LocalComplex) -> Failure | None:
    """A field of the declared kernel on whose interpolate the first operator is not zero."""
    family, operator = local.kernel, local.complex.operator[local.complex.sequence[0]]
    images = {b: family.evaluate(row) for b, row in operator.image(family.reconstruction).items()}
    pairs = block_pairs(local.target(operator.name), images, {b: c * 0 for b, c in images.items()})
    return family.difference(f"{operator.symbol} is not zero on {local.complex.kernel_name}", pairs)


@claim
def surjectivity(local: LocalComplex) -> str | Failure:
    """The second operator is onto P."""
    homology, name = local.homology, _names(local)[1]
    _, rank = homology.figures.ranks.values()
    size = local.complex.dimensions(local.k, 1, 0, 0)["P"]
    if rank == size == homology.dimensions["P"]:
        return f"rank {name} = {rank} = dim P"
    operator, witness = local.complex.operator[local.complex.sequence[1]], None
    every = local.every(operator.source)
    missed = homology.second[0].dense(every.space.panels.sizes).transpose().kernel()
    if missed.columns:
        tests = operator.image(every.reconstruction).basis
        witness = (
            f"the image is orthogonal to {field_text(local.cell, tests.combination(missed), 0)}"
        )
    return Failure(
        f"{name} is not onto", "cell_scalar", None, witness, f"rank {rank}", f"rank {size}"
    )


@claim
def exactness(local: LocalComplex) -> str | Failure:
    """The image of the first operator is the kernel of the second."""
    homology, (first, second) = local.homology, _names(local)
    if not homology.is_complex:
        return Failure("the sequence is not a complex, whatever its ranks")
    (image, _), (_, null) = homology.figures.ranks.values(), homology.figures.kernels.values()
    if image == null:
        return f"it is a complex, and rank {first} = {image} = dim ker {second}"
    middle = local.derivatives.space
    return Failure(
        f"ker {second} is larger than im {first}" + _hypothesis(local),
        witness=_outside(middle, homology.second, homology.images.values(), homology.sizes),
        found=f"dimension {null}",
        expected=f"dimension {image}",
        defect=str(null - image),
    )


def _names(local: LocalComplex) -> list[str]:
    return [name.replace("_", " ") for name in local.complex.sequence]


def _hypothesis(local: LocalComplex) -> str:
    if not (holes := len(local.polygon.holes)):
        return ""
    count = "a hole" if holes == 1 else f"{holes} holes"
    return f": the cell has {count}, so the hypothesis of {local.complex.theorem} is not met"


def _outside(
    space: LocalSpace,
    operator: Iterable[BlockRow[Any]],
    spanning: Iterable[BlockRow[Key]],
    inputs: Mapping[Key, int],
) -> str | None:
    """An element of the operator's kernel outside the span of some columns."""
    if space.dimension > _WITNESS_DIMENSION:
        return None
    null = Matrix.stack([row.dense(space.panels.sizes) for row in operator]).kernel()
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
