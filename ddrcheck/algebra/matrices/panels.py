"""Named blocks of columns, gathered into panels: a few wide products cost less than many thin."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, lru_cache
from typing import Any, Generic

from ddrcheck.algebra.matrices.batches import stack
from ddrcheck.algebra.matrices.blocks import BlockRow
from ddrcheck.algebra.matrices.linear import Key, L, concatenate, cut
from ddrcheck.algebra.matrices.matrix import Matrix

_WIDTH = 64


class Panels(Generic[Key]):
    """Consecutive blocks of one group share a panel while they fit. Panels are numbered from 0."""

    def __init__(self, groups: Iterable[Mapping[Key, int]]) -> None:
        self.members: list[dict[Key, int]] = []
        for sizes in filter(None, groups):
            self.members.append({})
            for key, size in sizes.items():
                if (width := sum(self.members[-1].values())) and width + size > _WIDTH:
                    self.members.append({})
                self.members[-1][key] = size
        self.sizes = {n: sum(members.values()) for n, members in enumerate(self.members)}

    @cached_property
    def identity(self) -> dict[Key, BlockRow[int]]:
        """The rows of the identity matrix, block by block."""
        return {
            key: BlockRow(rows.rows, {number: rows})
            for number, members in enumerate(self.members)
            for key, rows in cut(Matrix.identity(self.sizes[number]), members).items()
        }

    def gathered(self, blocks: Mapping[Key, L]) -> dict[int, L]:
        """Blocks of rows as panels of rows."""
        return {
            number: _stacked([blocks[key] for key in members])
            for number, members in enumerate(self.members)
        }

    def by_block(self, row: BlockRow[Any]) -> BlockRow[Key]:
        """The same rows, with their columns in the named blocks."""
        blocks = {
            key: part.transpose()
            for number, panel in row.resolved().blocks.items()
            for key, part in cut(panel.transpose(), self.members[number]).items()
        }
        return BlockRow(row.rows, blocks)

    def depends_only_on(self, row: BlockRow[Any], keys: Iterable[Key]) -> bool:
        """Whether the rows are zero outside the columns of these blocks."""
        allowed = set(keys)
        for number, panel in row.resolved().blocks.items():
            others = [
                key not in allowed for key, n in self.members[number].items() for _ in range(n)
            ]
            if not (panel @ _mask(tuple(others))).is_zero():
                return False
        return True


def _stacked(parts: Sequence[Any]) -> Any:
    if len(parts) > 1 and isinstance(parts[0], Matrix):
        return stack(parts)
    return concatenate(parts)


@lru_cache(1024)
def _mask(chosen: tuple[bool, ...]) -> Matrix:
    return Matrix.sparse(len(chosen), len(chosen), ((i, i, 1) for i, c in enumerate(chosen) if c))
