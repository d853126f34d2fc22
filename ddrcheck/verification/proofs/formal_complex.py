"""The library's own operators on the formal cell, where an identity is one for every polygon."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from flint import fmpq

from ddrcheck.algebra.matrices.blocks import BlockRow, Solution
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.polynomials.basis import Basis
from ddrcheck.algebra.polynomials.polynomial import Parts
from ddrcheck.discrete.families import Family, Sides
from ddrcheck.discrete.interface import Complex
from ddrcheck.discrete.labels import field_text
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.spaces import Block
from ddrcheck.discrete.verdict import Failure
from ddrcheck.verification.proofs.formal_cell import SYMBOLS, TWO_SIDES, FormalCell, markers
from ddrcheck.verification.proofs.symbolic import Entry, Symbolic

_RESIDUAL_WIDTH = 200
_LEGEND = "the edges are a → a + d and b → b + e, and place^n marks the n-th unknown or field"


class Unsolved(ArithmeticError):
    """A value needs the inverse of a Gram matrix, and so is no sum over the sides."""


def marker(block: Block) -> str:
    return f"{block.entity}{block.number}"


@dataclass(frozen=True, eq=False)
class FormalFamily(Family):
    """The operators run on it directly. Values on the cell count as equal around a boundary."""

    _solutions: dict[Solution, Symbolic | None] = field(default_factory=dict)

    def entries(self, values: Any) -> list[Entry]:
        """One polynomial for each row."""
        return [self._cell.reduced(entry) for (entry,) in self._plain(values).table]

    def difference(self, reason: str, pairs: Iterable[Sides]) -> Failure | None:
        for pair in pairs:
            if pair.found.rows != pair.expected.rows:
                return super().difference(reason, [pair])
            try:
                residuals = self.entries(pair.found - pair.expected)
            except Unsolved:
                return Failure(f"{reason}: the difference is no sum over the sides")
            on_cell = pair.block.entity == "cell"
            for row, residual in enumerate(
                map(self._cell.around, residuals) if on_cell else residuals
            ):
                if residual:
                    place = f"any {pair.block.entity}"
                    if pair.tests:
                        place += f", against {field_text(self._cell, pair.tests.fields, row)}"
                    text = str(residual)
                    text = text[:_RESIDUAL_WIDTH] + "…" * (len(text) > _RESIDUAL_WIDTH)
                    return Failure(reason, pair.block.component, place, _LEGEND, defect=text)
        return None

    def depends_only_on(self, values: Any, blocks: Iterable[Block]) -> bool:
        allowed = set(map(marker, blocks))
        return all(markers(entry) <= allowed for entry in self.entries(values))

    @property
    def _cell(self) -> FormalCell:
        assert isinstance(self.space.cell, FormalCell)
        return self.space.cell

    def _plain(self, values: BlockRow[Hashable]) -> Symbolic:
        """Each Gram matrix must cancel: against what it is applied to, or what is applied to it."""
        result = Symbolic.column([fmpq(0)] * values.rows)
        for key, block in values.blocks.items():
            if not isinstance(key, Solution):
                result += block
                continue
            gram, left = Symbolic.of(key.system), Symbolic.of(block)
            if key not in self._solutions:
                right, is_trivial = self._plain(key.right), isinstance(key.system, Matrix)
                self._solutions[key] = (
                    Symbolic.of(key.system.inverse) @ right
                    if is_trivial
                    else self._cell.solution(gram, right)
                )
            if (solution := self._solutions[key]) is not None:
                result += left @ solution
            elif (factor := self._cell.solution(gram, left.transpose())) is not None:
                result += factor.transpose() @ self._plain(key.right)
            else:
                raise Unsolved
        return result


class FormalComplex(LocalComplex):
    cell_type = FormalCell
    cell: FormalCell

    def __init__(self, complex: Complex, degree: int, as_printed: bool) -> None:
        super().__init__(complex, TWO_SIDES, degree, as_printed)

    @property
    def members(self) -> Sequence[LocalComplex]:
        return []

    def fields(self, basis: Basis) -> FormalFamily:
        family = super().fields(basis)
        assert isinstance(family, FormalFamily)
        return replace(family, fields=basis.combination(_marked("cell0", 0, basis.size)))

    def interpolates(self, space: str, fields: Parts[Matrix]) -> FormalFamily:
        return self._interpolated(space, fields)

    def images(self, step: int) -> FormalFamily:
        family = super().images(step)
        assert isinstance(family, FormalFamily)
        return family

    def stray(self, step: int) -> None:
        """A whole basis is one column here, so none is worth trying first."""

    def _interpolated(self, space: str, fields: Parts[Matrix]) -> FormalFamily:
        every_field = self.fields(Basis(fields)).fields
        return self._family(space, self.interpolate(space, every_field), space, every_field)

    def _image_family(self, step: int) -> FormalFamily:
        source, target = self.complex.space_names[step : step + 2]
        images = self.rows(self.complex.sequence[step], self.every(source).reconstruction)
        return self._family(target, images, source)

    def _every(self, name: str) -> FormalFamily:
        blocks, used = {}, Counter[str]()
        for block, size in self.spaces[name].sizes.items():
            blocks[block] = _marked(marker(block), used[marker(block)], size)
            used[marker(block)] += size
        return self._family(name, blocks, name)

    def _family(
        self, space: str, blocks: Mapping[Block, Any], source: str, fields: Parts[Any] = ()
    ) -> FormalFamily:
        own, reconstruction = self.spaces[space], self.reconstruct(space, blocks)
        return FormalFamily(own, blocks, reconstruction, lambda v: v, self.spaces[source], fields)


def _marked(place: str, skipped: int, count: int) -> BlockRow[int]:
    column: Any = Symbolic.column([SYMBOLS[place] ** (skipped + n + 1) for n in range(count)])
    return BlockRow(count, {0: column})
