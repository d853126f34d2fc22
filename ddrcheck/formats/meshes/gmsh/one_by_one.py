"""MSH 1, 2 and 3, which list their nodes and elements one by one."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass, field, replace

from ddrcheck.formats.cursor import Cursor, in_rows
from ddrcheck.formats.meshes.gmsh.element_types import element_type
from ddrcheck.formats.meshes.gmsh.physical_curves import PhysicalCurves
from ddrcheck.formats.meshes.higher_order import ElementKind
from ddrcheck.formats.meshes.listing import Listing
from ddrcheck.formats.rows import double, integers
from ddrcheck.runtime.errors import InputError, quoted
from ddrcheck.runtime.limits import check_cell_count

_NODES, _ELEMENTS = "the nodes", "the elements"
_MANY = re.compile(rb"\$Elements\s+([0-9]{7,18})\r?\n")
# The type, the group and the entity of an element with two tags.
_TAGGED = re.compile(rb"^[0-9]+ ([0-9]{1,3}) 2 ([0-9]{1,9}) ([0-9]{1,9}) ", re.MULTILINE)


@dataclass
class OneByOne:
    """Reads sections into the listing."""

    cursor: Cursor
    listing: Listing
    curves: PhysicalCurves
    version: int
    # The physical groups under which each cell has been listed, by its nodes.
    _groups: dict[tuple[int, ...], list[int]] = field(default_factory=dict)

    def read_nodes(self, parametric: bool) -> None:
        """A tag, x, y and z each, and perhaps a place on the model."""
        cursor, count = self.cursor, self._count(_NODES)
        if self.version == 2:
            self._check_cell_count()
        for _ in range(count):
            if cursor.byte_order:
                (tag,), point = cursor.integers(1, _NODES), cursor.doubles(3, _NODES)
                self._skip_place(parametric)
            else:
                words = cursor.line(f"the last of its {count} nodes")
                if len(words) < 4:
                    raise self._malformed("a node's tag, x, y and z", words)
                (tag,), point = integers(words[:1], "a node's tag"), list(map(double, words[1:4]))
            self.listing.point_numbers.append(tag)
            self.listing.points.append(point)

    def read_elements(self) -> None:
        """Versions 1 and 2 list an element again for each further group that it is in."""
        count = self._count(_ELEMENTS)
        by_position = self.cursor.byte_order and self.version == 2
        rows = self._binary_rows(count) if by_position else (self._row() for _ in range(count))
        for row in rows:
            shape, group, nodes = self._element(row)
            if shape is ElementKind.LINE:
                self.curves.add(row[2] if self.version == 3 else group, nodes)
            else:
                groups = self._groups.setdefault(tuple(sorted(nodes)), [])
                groups.append(group)
                if group not in groups[:-1] and groups[1:]:
                    self.listing.left_out["repeated listing"] += 1
                    continue
            self.listing.add(row[0], shape, nodes)

    def _check_cell_count(self) -> None:
        """Look ahead. The cells of one entity count once, whatever the number of its groups."""
        ahead = copy(self.cursor)
        if not (found := _MANY.search(ahead.data, ahead.position)):
            return
        ahead.position = found.end()
        listed: Counter[tuple[int, ...]] = Counter()
        if ahead.byte_order:
            rows = replace(self, cursor=ahead)._binary_rows(int(found[1]))
            listed.update((row[1], row[3], row[4]) for row in rows if row[2] > 1)
        else:
            end = ahead.data.find(b"$End", ahead.position)
            for key, count in Counter(_TAGGED.findall(ahead.data, ahead.position, end)).items():
                listed[tuple(map(int, key))] += count
        largest: dict[tuple[int, int], int] = {}
        for (kind, _, entity), count in listed.most_common():
            if element_type(kind)[0] is not ElementKind.LINE:
                largest.setdefault((kind, entity), count)
        check_cell_count(sum(largest.values()))

    def _count(self, items: str) -> int:
        meaning = f"the number of {items}"
        words = self.cursor.line(meaning)
        if len(words) != 1:
            raise self._malformed(meaning, words)
        return integers(words, meaning)[0]

    def _skip_place(self, parametric: bool) -> None:
        dimension = 0
        if parametric:
            dimension, _ = self.cursor.integers(2, _NODES)
        elif self.version == 3 and self.cursor.integers(1, _NODES)[0]:
            (dimension,) = self.cursor.integers(1, _NODES)
        self.cursor.doubles(dimension % 3, _NODES)

    def _row(self) -> Sequence[int]:
        if self.cursor.byte_order:
            start = self.cursor.integers(4, _ELEMENTS)
            return start + self.cursor.integers(start[3], _ELEMENTS)
        return integers(self.cursor.line(f"the last of {_ELEMENTS}"), "an element")

    def _binary_rows(self, count: int) -> Iterator[Sequence[int]]:
        """Version 2's runs of like elements, as text would list them, and numbered from 1."""
        done = 0
        while done < count:
            kind, length, tags = self.cursor.integers(3, _ELEMENTS)
            width = 1 + tags + element_type(kind)[1]
            if length < 0 or tags < 0:
                raise InputError(f"a run of {length} elements with {tags} tags is not possible")
            for row in in_rows(self.cursor.integers(length * width, _ELEMENTS), width):
                done += 1
                yield (done, kind, tags, *row[1:])

    def _element(self, row: Sequence[int]) -> tuple[ElementKind, int, Sequence[int]]:
        """The shape, the physical group and the nodes."""
        if len(row) > 3:
            shape, size = element_type(row[1])
            if self.version == 1 and len(row) == 5 + size:
                return shape, row[2], row[5:]
            if self.version == 2 and len(row) == 3 + row[2] + size and row[2] >= 0:
                return shape, row[3] if row[2] else 0, row[-size:]
            # Partitions may follow the nodes.
            if self.version == 3 and len(row) == 4 + row[3] and row[3] >= size:
                return shape, 0, row[4 : 4 + size]
        raise self._malformed("an element with as many nodes as its type has", row)

    def _malformed(self, expected: str, found: Sequence[object]) -> InputError:
        if not self.cursor.peek():
            return InputError("the file is truncated")
        return InputError(f"expected {expected}, found {quoted(' '.join(map(str, found)))}")
