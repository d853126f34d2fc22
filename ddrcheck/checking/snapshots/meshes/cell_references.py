"""The reference on each cell of a mesh, in the precision that the cell needs.

Most of its time goes to reading the complex's definition, so like cells are run as one batch.
"""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import TypeVar, cast

import numpy as np
from flint import arb

from ddrcheck.algebra.matrices.approximate import Approximate
from ddrcheck.algebra.matrices.approximate_batches import ApproximateBatch
from ddrcheck.algebra.matrices.batches import member
from ddrcheck.algebra.matrices.double_double import DoubleDouble
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.polynomials.basis import Basis
from ddrcheck.algebra.polynomials.conditioning import bits_lost_in_norm
from ddrcheck.checking.snapshots.meshes.global_frame import GlobalFrame, PlacedCell
from ddrcheck.checking.snapshots.weighting import Weighting
from ddrcheck.discrete.families import Reconstruction
from ddrcheck.discrete.frames import Frame
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.normalised import Normalised
from ddrcheck.discrete.spaces import Block
from ddrcheck.discrete.squares import Square
from ddrcheck.runtime import steps
from ddrcheck.runtime.mistakes import DefinitionError
from ddrcheck.runtime.precision import working_precision
from ddrcheck.runtime.workers import Mapper
from ddrcheck.verification.batch_complex import BatchComplex
from ddrcheck.verification.batching import BATCHED_DEGREES, in_batches

_Given = TypeVar("_Given")
_Result = TypeVar("_Result")
# The reference is right to so many bits of its norm, which is what pairs of doubles keep.
KEPT_BITS = 96
# FLINT is quickest up to two words, and no quicker below.
_TWO_WORDS = 128


class CellReference:
    """The reference on one cell of a mesh, on its own orthonormal coordinates."""

    def __init__(self, placed: PlacedCell, own: Normalised) -> None:
        self.placed, self.own, self.complex = placed, own, own.complex
        self.frames = {n: own.frames.get(n) or Frame(space) for n, space in own.local.chain.items()}
        self.outer_edges = [own.local.cell.edges[edge] for edge in placed.outer_edges]
        self._forms: dict[tuple[Approximate, Approximate], DoubleDouble] = {}
        self._terms: list[tuple[object, dict[str, DoubleDouble]]] = []

    def factors(self, space: str) -> list[arb]:
        """From the global coordinates of a space to the cell's own."""
        return self.placed.factors(self.frames[space].rows, self.frames[space].space.shapes)

    def operator(self, name: str) -> Approximate:
        """Without the power of h that would make it independent of the cell's size."""
        return self.own.matrix(name) * (1 / self.own.scale(name))

    def terms(self, weighting: Weighting) -> dict[str, DoubleDouble]:
        """Those of a product. The solution, and other products, may have some of the same."""
        for source, terms in self._terms:
            if source == weighting.source:
                return terms
        terms = {}
        for name, (left, right, weight) in weighting.factors(self.own).items():
            if (left, right) not in self._forms:
                first = DoubleDouble.of(left)
                second = first if right is left else DoubleDouble.of(right)
                self._forms[left, right] = first.inner(second)
            factor = DoubleDouble.of(Approximate.listed(1, 1, [weight]))
            terms[name] = self._forms[left, right] * factor
        self._terms.append((weighting.source, terms))
        return terms


def on_each_cell(
    mapper: Mapper,
    work: Callable[[CellReference, _Given], _Result],
    frame: GlobalFrame,
    given: Sequence[_Given],
    share: float,
) -> Iterator[_Result]:
    """In order, from what is `given` for each cell. It is announced as this `share` of a case."""
    items = ((frame.placed(number), each) for number, each in enumerate(given))
    return in_batches(mapper, partial(_on_batch, work, share / len(given)), items, _likeness)


@contextmanager
def references(cells: Sequence[PlacedCell]) -> Iterator[Iterator[CellReference]]:
    """Of cells with the same list of edges, within their working precision."""
    members = [cell.local for cell in cells]
    lost = max(bits_lost_in_norm(local.cell, local.probe_degree) for local in members)
    with working_precision(max(_TWO_WORDS, KEPT_BITS + lost)), np.errstate(all="ignore"):
        owns = _Batch(members).members if members[1:] else [Normalised(members[0])]
        yield map(CellReference, cells, owns)


def _likeness(item: tuple[PlacedCell, object]) -> Hashable | None:
    local = item[0].local
    is_low = local.k < local.complex.least_degree + BATCHED_DEGREES
    return (local.polygon.edges, local.polygon.boundary) if is_low else None


def _on_batch(
    work: Callable[[CellReference, _Given], _Result],
    share: float,
    items: list[tuple[PlacedCell, _Given]],
) -> list[_Result]:
    results = []
    with references([placed for placed, _ in items]) as cells:
        for cell, (_, given) in zip(cells, items, strict=True):
            results.append(work(cell, given))
            steps.announce(share)
    return results


class _Batch:
    """Each value is computed for all cells when the first asks for it."""

    def __init__(self, members: Sequence[LocalComplex]) -> None:
        self.local = BatchComplex(members)
        self.members = [_Member(local, self, number) for number, local in enumerate(members)]
        self._reconstructions: dict[str, Reconstruction] = {}
        self._known: dict[Hashable, object] = {}

    def reconstruction(self, space: str) -> Reconstruction:
        if space not in self._reconstructions:
            bases = [member.frames[space].basis for member in self.members]
            blocks = {b: ApproximateBatch.gathered([each[b] for each in bases]) for b in bases[0]}
            self._reconstructions[space] = self.local.reconstruct(space, blocks)
        return self._reconstructions[space]

    def once(self, key: Hashable, compute: Callable[[], _Result]) -> _Result | None:
        """None if the cells must be taken one by one, as where they differ in a rank."""
        if key not in self._known:
            try:
                self._known[key] = compute()
            except (ArithmeticError, DefinitionError):
                self._known[key] = None
        return cast("_Result | None", self._known[key])


class _Member(Normalised):
    def __init__(self, local: LocalComplex, batch: _Batch, number: int) -> None:
        super().__init__(local)
        self._batch, self._number = batch, number

    def _image(self, operator: str) -> Mapping[Block, Approximate]:
        batch, source = self._batch, self.complex.operator[operator].source
        image = batch.once(
            ("image", operator), lambda: batch.local.image(operator, batch.reconstruction(source))
        )
        if image is None:
            return super()._image(operator)
        return {block: values.member(self._number) for block, values in image.items()}

    def _squares(self, product: str) -> Sequence[Square[Approximate]]:
        batch, declared = self._batch, self.complex.product[product]
        squares = batch.once(
            ("squares", product), lambda: declared.squares(batch.reconstruction(declared.space))
        )
        if squares is None:
            return super()._squares(product)
        masses = {s.mass: member(s.mass, self._number) for s in squares}
        return [
            Square(
                s.place,
                member(s.weight_squared, self._number),
                masses[s.mass],
                s.values.member(self._number),
            )
            for s in squares
        ]

    def _interpolates(self, space: str, basis: Basis) -> Mapping[Block, Matrix]:
        batch = self._batch
        blocks = batch.once((space, basis), lambda: batch.local.interpolate(space, basis.fields))
        if blocks is None:
            return super()._interpolates(space, basis)
        return {block: member(values, self._number) for block, values in blocks.items()}
