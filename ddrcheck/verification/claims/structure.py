"""The sizes of the spaces, and which unknowns an operator may use."""

from collections.abc import Mapping

from ddrcheck.algebra.matrices.linear import Linear
from ddrcheck.discrete.labels import place_text
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.spaces import Block
from ddrcheck.discrete.verdict import Failure


def dimensions(local: LocalComplex) -> str | Failure:
    """The spaces have the dimensions of the closed formulas, and the operators fill them."""
    complex, sides = local.complex, len(local.polygon.points)
    expected = complex.dimensions(local.k, 1, sides, sides)
    for space in local.chain.values():
        if space.dimension != expected[space.name]:
            return _wrong_size(space.name, space.dimension, expected[space.name])
    for declared in complex.spaces:
        family = local.polynomials(declared.name, local.probe_degree)
        if failure := wrong_heights(f"I_{declared.symbol}", family.blocks, family.space.sizes):
            return failure
    for name, arrow in zip(complex.sequence, local.homology.arrows, strict=True):
        if failure := wrong_heights(name, arrow.rows, local.following(name).sizes):
            return failure
    return ", ".join(f"dim {name} = {size}" for name, size in expected.items())


def wrong_heights(
    operator: str, image: Mapping[Block, Linear], expected: Mapping[Block, int]
) -> Failure | None:
    """Whether an operator's values do not fill the blocks of its target."""
    for block in {**expected, **image}:
        found, size = image[block].rows if block in image else 0, expected.get(block, 0)
        if found != size:
            return _wrong_size(f"{block} of {operator}", found, size)
    return None


def not_local(local: LocalComplex, step: int) -> Failure | None:
    """Whether an operator of the sequence, on an edge or a vertex, uses unknowns from elsewhere."""
    if not local.following(local.complex.sequence[step]).shapes:
        return None
    family = local.images(step)
    for block, row in family.blocks.items():
        if block.entity != "cell" and not family.depends_only_on(row, family.source.closure(block)):
            reason = "a component depends on unknowns from elsewhere"
            return Failure(reason, block.component, place_text(local.cell, block))
    return None


def _wrong_size(name: str, found: object, expected: int) -> Failure:
    return Failure(f"{name} has the wrong dimension", found=str(found), expected=str(expected))
