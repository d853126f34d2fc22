"""Exact comparison of two families, with the simplest witness when they differ."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from flint import fmpq

from ddrcheck.algebra.basis import Basis
from ddrcheck.algebra.cell import Cell
from ddrcheck.algebra.linear import BlockRow
from ddrcheck.algebra.matrix import Matrix
from ddrcheck.algebra.moments import Moments
from ddrcheck.algebra.polynomial import Field, exponents
from ddrcheck.algebra.rank import dense_rank
from ddrcheck.claims.verdict import Failure
from ddrcheck.plates.spaces import Block, Space
from ddrcheck.plates.text import basis_text, field_text, place_text, values_text

# A column of a family: a block of unknowns (None for a family of fields) and a number in it.
Column: TypeAlias = tuple[Block | None, int]
Values: TypeAlias = Matrix | BlockRow[Block]


@dataclass(frozen=True)
class Pair:
    """Two sides that should be equal: moments against `tests`, or `entries` polynomials in s."""

    block: Block
    found: Values
    expected: Values
    tests: Basis | None = None
    entries: int = 1


@dataclass(frozen=True)
class Family:
    """The inputs on which a linear statement is checked, one for each column."""

    cell: Cell
    describe: Callable[[Column], str]

    @staticmethod
    def of_fields(cell: Cell, symbol: str, fields: Field[Matrix]) -> "Family":
        return Family(cell, lambda column: f"{symbol} = {field_text(cell, fields, column[1])}")

    @staticmethod
    def of_unknowns(space: Space) -> "Family":
        def describe(column: Column) -> str:
            block, index = column
            assert block is not None
            link = "has moment 1 against" if block.entity == "cell" else "="
            unknown = f"{block} {link} {basis_text(space, block, index)}"
            return f"the element of {space.name} whose only nonzero unknown is: {unknown}"

        return Family(space.cell, describe)

    def difference(self, reason: str, pairs: Sequence[Pair]) -> Failure | None:
        """The first column on which some pair differs. The simplest inputs come first."""
        differing = []
        for pair in pairs:
            found: Any = pair.found
            if found.rows != pair.expected.rows:
                sizes = {"found": f"{found.rows} values", "expected": f"{pair.expected.rows}"}
                return Failure(reason, pair.block.component, **sizes)
            if column := first_column(found - pair.expected):
                differing.append((column, pair))
        if not differing:
            return None
        column, pair = min(differing, key=lambda item: item[0][1])
        return self._failure(reason, column, pair)

    def _failure(self, reason: str, column: Column, pair: Pair) -> Failure:
        found, expected = _entries(pair.found, column), _entries(pair.expected, column)
        defect = [a - b for a, b in zip(found, expected, strict=True)]
        place = place_text(self.cell, pair.block)
        if pair.tests is None:
            texts = [values_text(values, pair.entries) for values in (found, expected, defect)]
        else:
            row = next(i for i, entry in enumerate(defect) if entry)
            place += f", integrated against {field_text(self.cell, pair.tests.fields, row)}"
            texts = [str(values[row]) for values in (found, expected, defect)]
        return Failure(reason, pair.block.component, place, self.describe(column), *texts)


def block_pairs(
    space: Space, found: Mapping[Block, Values], expected: Mapping[Block, Values]
) -> list[Pair]:
    """Two families in a discrete space, block by block."""
    return [
        Pair(block, found[block], expected[block], space.bases[block.component])
        if block.entity == "cell"
        else Pair(block, found[block], expected[block], None, space.shapes[block.component].entries)
        for block in space.sizes
    ]


def reproduction(
    reason: str, family: Family, found: Moments[Matrix], expected: Field[Matrix], degree: int
) -> Failure | None:
    """Whether polynomials known by their moments are the expected ones, in P^degree."""
    moments = found.cell.integral(expected, found.basis.fields).value()
    pair = Pair(Block("cell"), found.values, moments, found.basis)
    if failure := undetermined(found.cell, found.basis, degree) or family.difference(
        reason, [pair]
    ):
        return failure
    if max(part.degree for part in expected) > degree:
        return Failure(f"{reason}: the field is not in P^{degree}")
    return None


def undetermined(cell: Cell, tests: Basis, degree: int) -> Failure | None:
    """Whether moments against these tests fail to determine a polynomial of this degree."""
    if not tests.is_basis_of(degree):
        return Failure(f"the {tests.size} test functions are not a basis of P^{degree}")
    if dense_rank(cell.gram(degree, degree)) != len(exponents(degree)):
        return Failure(f"the Gram matrix of P^{degree} is singular")
    return None


def first_column(values: Values) -> Column | None:
    """The first column that is not zero. Unknowns on vertices are the simplest to read."""
    if values.is_zero():
        return None
    if isinstance(values, Matrix):
        return None, next(j for j in range(values.columns) if any(values.column(j)))
    block = min(values.blocks, key=lambda block: (block.entity != "vertex", block.number))
    part = values.blocks[block]
    return block, next(j for j in range(part.columns) if any(part.column(j)))


def _entries(values: Values, column: Column) -> list[fmpq]:
    block, index = column
    if isinstance(values, Matrix):
        return values.column(index)
    if block is not None and block in values.blocks:
        return values.blocks[block].column(index)
    return [fmpq(0)] * values.rows
