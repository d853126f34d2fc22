"""Families of elements, and their exact comparison, with the simplest witness of a difference."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Protocol, TypeAlias

from flint import fmpq

from ddrcheck.algebra.matrices.blocks import BlockRow, Substitution
from ddrcheck.algebra.matrices.linear import Key, Linear
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.polynomials.basis import Basis
from ddrcheck.algebra.polynomials.moments import Moments
from ddrcheck.algebra.polynomials.polynomial import Parts
from ddrcheck.discrete.labels import (
    LETTERS,
    basis_text,
    cell_variables,
    field_text,
    place_text,
    values_text,
)
from ddrcheck.discrete.spaces import Block, LocalSpace
from ddrcheck.discrete.squares import Square
from ddrcheck.discrete.verdict import Failure

# A member of a family: a block of unknowns (None in a family of fields) and a number in it.
Column: TypeAlias = tuple[Block | None, int]


@dataclass(frozen=True)
class Sides:
    """Two sides that should be equal: moments against `tests`, or `entries` polynomials."""

    block: Block
    found: Any
    expected: Linear
    tests: Basis | None = None
    entries: int = 1
    # Polynomials on the cell are in two variables, and the others in s.
    variables: int = 1


class Reconstruction(Protocol):
    """A space's operators, by name, on the elements whose stored unknowns are `blocks`."""

    space: LocalSpace
    blocks: Mapping[Block, Linear]

    def on_cell(self, operator: str) -> Moments[Any]: ...
    def on_edges(self, operator: str) -> Sequence[Parts[Any]]: ...
    def in_next(self, operator: str) -> Mapping[Block, Any]: ...
    def stabilisation(self, name: str) -> Sequence[Square[Any]]: ...
    def surplus(self, operator: str) -> Sequence[Sides]:
        """Those of its equations that were not all needed to find it, and so may not hold."""


@dataclass(frozen=True, eq=False)
class Family:
    """The elements on which a linear statement is checked, one for each column.

    The operators run once, on a whole basis, in `reconstruction`. `evaluate` takes any of its
    values to the value on this family, whose stored unknowns are `blocks`.
    """

    space: LocalSpace
    blocks: Mapping[Block, Any]
    reconstruction: Reconstruction
    evaluate: Callable[[Any], Any]
    # The columns are a basis of `source`, or else stand for `fields`.
    source: LocalSpace
    fields: Parts[Any] = ()
    # The same as `blocks`, gathered like the columns of the operators.
    panels: Callable[[], Mapping[int, Any]] = dict

    @staticmethod
    def whole(space: LocalSpace, reconstruction: Reconstruction) -> Family:
        return Family(space, reconstruction.blocks, reconstruction, lambda v: v, space)

    def on_fields(self, fields: Parts[Matrix], blocks: Mapping[Block, Matrix]) -> Family:
        """The same operators on the interpolates of some fields."""
        return replace(self._on(blocks), fields=fields)

    def combined(self, fields: Parts[Matrix], coordinates: Matrix) -> Family:
        """The family of some fields that have these coordinates on ours."""
        family = self._on(
            _Combined(self.blocks, coordinates), lambda: _Combined(self.panels(), coordinates)
        )
        return replace(family, fields=fields)

    def on_images(
        self, origin: Family, blocks: Mapping[Block, Linear], panels: Mapping[int, Linear]
    ) -> Family:
        """The same operators on the images of another family."""
        return replace(self._on(blocks, lambda: panels), source=origin.source)

    def difference(self, reason: str, pairs: Iterable[Sides]) -> Failure | None:
        """The first member on which some pair differs. The simplest come first."""
        differing = []
        for pair in pairs:
            if pair.found.rows != pair.expected.rows:
                sizes = {"found": f"{pair.found.rows} values", "expected": f"{pair.expected.rows}"}
                return Failure(reason, pair.block.component, **sizes)
            if column := self.first_column(pair.found - pair.expected):
                differing.append((column, pair))
        if not differing:
            return None
        column, pair = min(differing, key=lambda item: item[0][1])
        return self._failure(reason, column, pair)

    def difference_on(self, column: Column, reason: str, pair: Sides) -> Failure | None:
        """The same on one member, which spares solving a system for all of them."""
        differs = any(self._entries(pair.found - pair.expected, column))
        return self._failure(reason, column, pair) if differs else None

    def first_column(self, values: Any) -> Column | None:
        """The first that is not zero. Unknowns on vertices are the simplest to read."""
        if values.is_zero():
            return None
        block = None
        if isinstance(values, BlockRow):
            if (values := values.resolved()).is_zero():
                return None
            blocks = self.source.panels.by_block(values).blocks
            block = min(blocks, key=lambda block: (block.entity != "vertex", block.number))
            values = blocks[block]
        return block, next(j for j in range(values.columns) if any(values.column(j)))

    def depends_only_on(self, values: Any, blocks: Iterable[Block]) -> bool:
        """Whether values on a whole basis are zero outside the columns of some blocks."""
        return self.source.panels.depends_only_on(values, blocks)

    def _on(
        self,
        blocks: Mapping[Block, Linear],
        panels: Callable[[], Mapping[int, Linear]] | None = None,
    ) -> Family:
        panels = cache(panels or (lambda: self.space.panels.gathered(blocks)))
        substitution = cache(lambda: Substitution(panels()))
        return replace(
            self, blocks=blocks, evaluate=lambda rows: substitution()(rows), panels=panels
        )

    def _failure(self, reason: str, column: Column, pair: Sides) -> Failure:
        found, expected = self._entries(pair.found, column), self._entries(pair.expected, column)
        defect = [a - b for a, b in zip(found, expected, strict=True)]
        cell = self.space.cell
        place = place_text(cell, pair.block)
        if pair.tests is None:
            names = cell_variables(cell) if pair.variables == 2 else ["s"]
            texts = [values_text(v, pair.entries, names) for v in (found, expected, defect)]
        else:
            row = next(i for i, entry in enumerate(defect) if entry)
            place += f", integrated against {field_text(cell, pair.tests.fields, row)}"
            texts = [str(values[row]) for values in (found, expected, defect)]
        return Failure(reason, pair.block.component, place, self._witness(column), *texts)

    def _witness(self, column: Column) -> str:
        block, index = column
        if block is None:
            letter = LETTERS[len(self.fields)]
            return f"{letter} = {field_text(self.space.cell, self.fields, index)}"
        link = "has moment 1 against" if block.entity == "cell" else "="
        unknown = f"{block} {link} {basis_text(self.source, block, index)}"
        return f"the element of {self.source.name} whose only nonzero unknown is: {unknown}"

    def _entries(self, values: Any, column: Column) -> list[fmpq]:
        block, index = column
        if block is None:
            return list(values.column(index))
        unit = {
            key: Matrix.sparse(size, 1, [(index, 0, 1)] * (key == block))
            for key, size in self.source.sizes.items()
        }
        return Substitution(self.source.panels.gathered(unit))(values).column(0)


class _Combined(Mapping[Key, Matrix]):
    """Each value times one matrix, when it is asked for."""

    def __init__(self, values: Mapping[Key, Matrix], right: Matrix) -> None:
        self._values, self._right = values, right

    def __getitem__(self, key: Key) -> Matrix:
        return self._values[key] @ self._right

    def __iter__(self) -> Iterator[Key]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)


def block_pairs(
    space: LocalSpace, found: Mapping[Block, Linear], expected: Mapping[Block, Linear]
) -> list[Sides]:
    """Two families in a discrete space, on each block that is `found`."""
    return [
        Sides(block, found[block], expected[block], space.bases[block.component])
        if block.entity == "cell"
        else Sides(
            block, found[block], expected[block], None, space.shapes[block.component].entries
        )
        for block in space.sizes
        if block in found
    ]
