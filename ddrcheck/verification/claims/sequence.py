"""The sequence is an exact complex."""

from collections.abc import Iterable, Mapping
from itertools import pairwise

from ddrcheck.algebra.matrices.blocks import BlockRow
from ddrcheck.algebra.matrices.linear import Key, cut
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.discrete.families import block_pairs
from ddrcheck.discrete.interface import LAST_COMPONENT, LAST_SPACE
from ddrcheck.discrete.labels import field_text, values_text
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.spaces import LocalSpace
from ddrcheck.discrete.verdict import Failure
from ddrcheck.verification.claims.identities import composition

# A witness needs a dense null space over ℚ. In a larger space the proved ranks stand alone.
_WITNESS_DIMENSION = 250


def complex(local: LocalComplex) -> str | Failure:
    """Each operator annihilates the image of the one before."""
    steps = range(len(local.complex.sequence) - 1)
    for step in steps:
        if not local.homology.annihilates[step]:
            return composition(local, step) or Failure("the sequence is not a complex")
    sources = (local.images(step).source for step in steps)
    return "; ".join(f"zero on the {s.dimension} elements of a basis of {s.name}" for s in sources)


def kernel(local: LocalComplex) -> str | Failure:
    """The first operator annihilates the interpolates of the declared fields, and nothing else."""
    homology, space = local.homology, local.kernel.space
    name, expected = local.complex.sequence[0], local.complex.kernel_dimension
    span = f"I_{local.complex.spaces[0].symbol} {local.complex.kernel_name}"
    if homology.known_kernel != expected:
        return not_annihilated(local) or Failure(f"{span} has too low a dimension")
    size, rank = homology.figures.kernels[name], homology.figures.ranks[name]
    if size == expected:
        return (
            f"it contains {span}, and rank {_said(name)} = {rank} = dim {space.name} − {expected}"
        )
    known = homology.candidates.values()
    return Failure(
        f"ker {_said(name)} is larger than {span}" + _hypothesis(local),
        witness=_outside(space, homology.arrows[0].rows.values(), known, {0: expected}),
        found=f"dimension {size}",
        expected=f"dimension {expected}",
        defect=str(size - expected),
    )


def not_annihilated(local: LocalComplex) -> Failure | None:
    """A field of the declared kernel on whose interpolate the first operator is not zero."""
    family, operator = local.kernel, local.complex.operator[local.complex.sequence[0]]
    rows = local.rows(operator.name, family.reconstruction)
    images = {block: family.evaluate(row) for block, row in rows.items()}
    zeros = {block: image * 0 for block, image in images.items()}
    pairs = block_pairs(local.following(operator.name), images, zeros)
    return family.difference(f"{operator.symbol} is not zero on {local.complex.kernel_name}", pairs)


def surjectivity(local: LocalComplex) -> str | Failure:
    """The last operator is onto the last space."""
    name, arrow = local.complex.sequence[-1], local.homology.arrows[-1]
    space, rank = local.following(name), local.homology.figures.ranks[name]
    if rank == space.dimension:
        return f"rank {_said(name)} = {rank} = dim {space.name}"
    component = witness = None
    if space.dimension <= _WITNESS_DIMENSION:
        image = Matrix.stack([arrow.rows[block].dense(arrow.sizes) for block in space.sizes])
        missed = image.transpose().kernel()
        if space.name == LAST_SPACE:
            component, tests = LAST_COMPONENT, space.bases[LAST_COMPONENT].combination(missed)
            witness = f"the image is orthogonal to {field_text(local.cell, tests, 0)}"
        else:
            witness = f"it misses {_element_text(space, missed, 0)}"
    ranks = f"rank {rank}", f"rank {space.dimension}"
    return Failure(f"{_said(name)} is not onto", component, None, witness, *ranks)


def exactness(local: LocalComplex) -> str | Failure:
    """The image of each operator is the kernel of the next."""
    homology, names, evidence = local.homology, local.complex.sequence, ["it is a complex"]
    if not homology.is_complex:
        return Failure("the sequence is not a complex, whatever its ranks")
    for step, (first, second) in enumerate(pairwise(names)):
        image, null = homology.figures.ranks[first], homology.figures.kernels[second]
        if image != null:
            before, after = homology.arrows[step : step + 2]
            spanning = before.images.values(), before.sizes
            return Failure(
                f"ker {_said(second)} is larger than im {_said(first)}" + _hypothesis(local),
                witness=_outside(local.following(first), after.rows.values(), *spanning),
                found=f"dimension {null}",
                expected=f"dimension {image}",
                defect=str(null - image),
            )
        evidence.append(f"rank {_said(first)} = {image} = dim ker {_said(second)}")
    return ", and ".join(evidence)


def _said(name: str) -> str:
    return name.replace("_", " ")


def _hypothesis(local: LocalComplex) -> str:
    if not (holes := len(local.polygon.holes)):
        return ""
    count = "a hole" if holes == 1 else f"{holes} holes"
    return f": the cell has {count}, so the hypothesis of {local.complex.paper.theorem} is not met"


def _outside(
    space: LocalSpace,
    operator: Iterable[BlockRow[int]],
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
    return _element_text(space, null, min(candidates, key=lambda j: sum(map(bool, null.column(j)))))


def _element_text(space: LocalSpace, elements: Matrix, column: int) -> str:
    pivot = next(entry for entry in reversed(elements.column(column)) if entry)
    parts = []
    for block, part in cut(elements * (1 / pivot), space.sizes).items():
        if any(values := part.column(column)):
            if block.entity == "cell":
                parts.append(f"{block} has moments {', '.join(map(str, values))}")
            else:
                entries = space.shapes[block.component].entries
                parts.append(f"{block} = {values_text(values, entries)}")
    return "; ".join(parts) + "; zero elsewhere"
