"""Gmsh's physical curves: line elements grouped under a number, and perhaps a name."""

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from copy import copy

from ddrcheck.formats.cursor import Cursor
from ddrcheck.formats.meshes.listing import Listing
from ddrcheck.runtime.errors import InputError

_NAME = re.compile(rb'^[ \t]*1[ \t]+([0-9]{1,18})[ \t]+"([^\n]*)"', re.MULTILINE)
_END = re.compile(rb"^\$End|\Z", re.MULTILINE | re.IGNORECASE)
_ENTITIES = "the entities"


class PhysicalCurves:
    """The mesh does not depend on them, so a section that cannot be read is passed over."""

    def __init__(self) -> None:
        self._names: dict[int, str] = {}
        # The groups of each curve of the model.
        self._groups: dict[int, Sequence[int]] = {}
        # The ends of line elements, by their group in versions 1 and 2, and later by their curve.
        self._lines: dict[int, list[Sequence[int]]] = defaultdict(list)

    def add(self, key: int, nodes: Sequence[int]) -> None:
        if len(nodes) > 1:
            self._lines[key].append(nodes[:2])

    def read_names(self, cursor: Cursor) -> None:
        end = next(_END.finditer(cursor.data, cursor.position)).start()
        for tag, name in _NAME.findall(cursor.data, cursor.position, end):
            self._names[int(tag)] = name.decode("utf-8", "replace")

    def read_entities(self, start: Cursor, version: float, size: str, partitioned: bool) -> None:
        """Points come first, then curves. `size` is the type of counts in a binary file."""
        cursor = copy(start)
        if version < 4:
            # Version 3 writes them as text, even in a binary file.
            cursor.byte_order = ""

        def listed() -> list[int]:
            return cursor.integers(cursor.integers(1, _ENTITIES, size)[0], _ENTITIES)

        with suppress(InputError):
            points, curves, _, _ = cursor.integers(4, _ENTITIES, size)
            for index in range(points + curves):
                is_curve, tag = index >= points, cursor.integers(3 if partitioned else 1, _ENTITIES)
                if partitioned or (is_curve and version < 4):
                    listed()
                if version >= 4:
                    cursor.doubles(6 if is_curve or version == 4 else 3, _ENTITIES)
                groups = listed()
                if is_curve:
                    self._groups[tag[0]] = groups
                    if version >= 4:
                        listed()

    def store(self, listing: Listing, by_curve: bool) -> None:
        """Each group goes under its name, or else its number. A negative one is only reversed."""
        index = {number: here for here, number in enumerate(listing.point_numbers)}
        for key, lines in self._lines.items():
            found = [(index[a], index[b]) for a, b in lines if a in index and b in index]
            for group in map(abs, self._groups.get(key, ()) if by_curve else [key]):
                if group and found:
                    name = self._names.get(group) or str(group)
                    listing.curves.setdefault(name, []).extend(found)
