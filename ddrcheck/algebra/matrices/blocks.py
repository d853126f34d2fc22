"""Sparse matrices by blocks of columns, in which linear systems may be left unsolved."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Generic

from ddrcheck.algebra.matrices.linear import Key, L, total
from ddrcheck.algebra.matrices.matrix import Matrix, Scalar


@dataclass(frozen=True, eq=False)
class Solution:
    """system⁻¹ @ right. Written out on a whole basis, it would have enormous denominators."""

    system: Matrix
    right: BlockRow[Any]


class BlockRow(Generic[Key]):
    """Rows of a sparse matrix whose columns come in named blocks. Zero blocks are left out."""

    __slots__ = ("blocks", "rows")

    def __init__(self, rows: int, blocks: Mapping[Key, Matrix]) -> None:
        self.rows, self.blocks = rows, dict(blocks)
        for key, block in blocks.items():
            if block.is_zero():
                del self.blocks[key]

    def is_zero(self) -> bool:
        """With a `Solution` among the blocks it may be zero all the same: resolve it first."""
        return not self.blocks

    def __add__(self, other: BlockRow[Key]) -> BlockRow[Key]:
        if self.rows != other.rows:
            raise ValueError("added rows must have the same height")
        blocks = self.blocks.copy()
        for key, block in other.blocks.items():
            blocks[key] = blocks[key] + block if key in blocks else block
        return BlockRow(self.rows, blocks)

    def __sub__(self, other: BlockRow[Key]) -> BlockRow[Key]:
        if self.rows != other.rows:
            raise ValueError("subtracted rows must have the same height")
        blocks = self.blocks.copy()
        for key, block in other.blocks.items():
            blocks[key] = blocks[key] - block if key in blocks else -block
        return BlockRow(self.rows, blocks)

    def __neg__(self) -> BlockRow[Key]:
        return self * -1

    def __mul__(self, factor: Scalar) -> BlockRow[Key]:
        if factor == 1:
            return self
        return BlockRow(self.rows, {key: block * factor for key, block in self.blocks.items()})

    def premultiplied(self, left: Matrix) -> BlockRow[Key]:
        if left.columns != self.rows:
            raise ValueError("the factors do not fit")
        return BlockRow(left.rows, {key: left @ block for key, block in self.blocks.items()})

    def solved(self, system: Matrix) -> BlockRow[Any]:
        """system⁻¹ @ self, left unsolved: a new block of inputs stands for it."""
        if not self.blocks:
            return self
        return BlockRow(self.rows, {Solution(system, self): Matrix.identity(self.rows)})

    def resolved(self) -> BlockRow[Key]:
        """The same rows in the true inputs alone. It is quick where a system cancels."""
        plain = {key: b for key, b in self.blocks.items() if not isinstance(key, Solution)}
        result = self if len(plain) == len(self.blocks) else BlockRow(self.rows, plain)
        for key, block in self.blocks.items():
            if isinstance(key, Solution):
                left = block.transpose().solved(key.system.transpose()).transpose()
                result += key.right.premultiplied(left).resolved()
        return result

    def applied(self, inputs: Mapping[Key, L]) -> L:
        """The product with a matrix whose rows come in the same blocks."""
        if not self.blocks:
            some = next(iter(inputs.values()))
            return some.premultiplied(Matrix.sparse(self.rows, some.rows))
        return total(inputs[key].premultiplied(block) for key, block in self.blocks.items())

    def dense(self, sizes: Mapping[Key, int]) -> Matrix:
        """With the zero blocks filled in, in the order of `sizes`."""
        return Matrix.side_by_side(
            [self.blocks.get(key) or Matrix.sparse(self.rows, size) for key, size in sizes.items()]
        )


class Substitution(Generic[L]):
    """Values for the inputs of some rows. Each system is solved once, on these values alone."""

    def __init__(self, inputs: Mapping[Any, L]) -> None:
        self._inputs: dict[Any, L] = dict(inputs)

    def __call__(self, row: BlockRow[Any]) -> L:
        for key in row.blocks:
            if isinstance(key, Solution) and key not in self._inputs:
                self._inputs[key] = self(key.right).solved(key.system)
        return row.applied(self._inputs)
