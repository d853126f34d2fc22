"""MSH 4.0 and 4.1, which list their nodes and elements in a block for each entity of the model."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from ddrcheck.formats.cursor import Cursor, in_rows
from ddrcheck.formats.meshes.gmsh.element_types import element_type
from ddrcheck.formats.meshes.gmsh.physical_curves import PhysicalCurves
from ddrcheck.formats.meshes.higher_order import ElementKind
from ddrcheck.formats.meshes.listing import Listing
from ddrcheck.runtime.errors import InputError, quoted
from ddrcheck.runtime.limits import check_cell_count

_NODES, _ELEMENTS = "the nodes", "the elements"


@dataclass
class ByEntity:
    """Reads sections into the listing. `size_type` is that of counts in a binary file."""

    cursor: Cursor
    listing: Listing
    curves: PhysicalCurves
    version: float
    size_type: str
    # None unless the mesh is partitioned.
    _ghost_entities: list[int] | None = field(default=None, init=False)

    def read_ghost_entities(self) -> None:
        """In a file of one partition, these hold copies of its neighbours' cells."""
        expected = "the partitions"
        counts = self.cursor.integers(2, expected, self.size_type if self.version > 4 else "i4")
        self._ghost_entities = self.cursor.integers(2 * counts[1], expected)[::2]

    def read_nodes(self, parametric: bool) -> None:
        """Each block says for itself whether its nodes have parameters."""
        cursor = self.cursor
        for dimension, _, parametric_block, count in self._blocks(_NODES):
            width = 3 + (dimension if parametric or parametric_block else 0)
            if self.version > 4:
                tags = cursor.integers(count, _NODES, self.size_type)
                values = cursor.doubles(count * width, _NODES)
            else:
                tags, values = [], []
                for _ in range(count):
                    tags += cursor.integers(1, _NODES)
                    values += cursor.doubles(width, _NODES)
            self.listing.point_numbers += tags
            self.listing.points += (row[:3] for row in in_rows(values, width))

    def read_elements(self) -> None:
        """A tag and the nodes for each."""
        listing, done = self.listing, 0
        by_position = self.cursor.byte_order and self._ghost_entities is None
        for _, entity, kind, count in self._blocks(_ELEMENTS):
            shape, size = element_type(kind)
            if shape is not ElementKind.LINE:
                check_cell_count(len(listing.cells) + count)
            stored = self.size_type if self.version > 4 else "i4"
            values = self.cursor.integers(count * (1 + size), _ELEMENTS, stored)
            if shape is not ElementKind.LINE and entity in (self._ghost_entities or ()):
                listing.left_out["ghost cell"] += count
                continue
            for row in in_rows(values, 1 + size):
                done += 1
                if shape is ElementKind.LINE:
                    self.curves.add(entity, row[1:])
                listing.add(done if by_position else row[0], shape, row[1:])

    def _blocks(self, items: str) -> Iterator[tuple[int, int, int, int]]:
        """The dimension, the entity, a flag or a type, and the length of each block."""
        cursor, listed = self.cursor, 0
        if not cursor.byte_order and self.version == 4 and len(cursor.peek()) == 4:
            # Some writers call version 4.1 just 4.
            self.version = 4.1
        blocks, total, *_ = cursor.integers(4 if self.version > 4 else 2, items, self.size_type)
        for _ in range(blocks):
            first, second, kind = cursor.integers(3, items)
            (count,) = cursor.integers(1, items, self.size_type)
            dimension, entity = (first, second) if self.version > 4 else (second, first)
            if not 0 <= dimension <= 3:
                raise InputError(
                    f"expected a block of {items}, found dimension {quoted(dimension)}"
                )
            listed += count
            yield dimension, entity, kind, count
        if listed < total and items == _ELEMENTS:
            raise InputError(f"only {listed} of the {quoted(total)} elements announced are listed")
