"""Shewchuk's Triangle: a `.node` and an `.ele` file of one name. Either may be given."""

from collections.abc import Callable, Iterator
from contextlib import nullcontext
from pathlib import Path

from ddrcheck.formats.meshes.higher_order import ElementKind
from ddrcheck.formats.meshes.listing import Listing
from ddrcheck.formats.rows import Rows, double, integer, integers
from ddrcheck.formats.text import File, decode, read_companion
from ddrcheck.runtime.errors import InputError, located, quoted
from ddrcheck.runtime.limits import check_cell_count

# Triangle lists the midpoint opposite each corner, and a Listing the one that follows it.
_SECOND_ORDER = (0, 1, 2, 5, 3, 4)


def parse_triangle(file: File) -> Listing:
    """Vertices and cells keep their numbers. Attributes and markers are not needed."""
    listing = Listing()
    _read(file, ".node", _read_nodes, listing)
    _read(file, ".ele", _read_elements, listing)
    listing.resolve_numbers()
    return listing


def _read(file: File, extension: str, read: Callable[[Rows, Listing], None], into: Listing) -> None:
    is_given = file.path.suffix.lower() == extension
    spellings = [file.path.with_suffix(s) for s in (extension, extension.upper())]
    path = next(filter(Path.exists, spellings), spellings[0])
    with nullcontext() if is_given else located(f"its companion {path.name}"):
        rows = Rows(file.text if is_given else decode(read_companion(path)))
        with rows.locating():
            read(rows, into)


def _read_nodes(rows: Rows, listing: Listing) -> None:
    count, dimension = _heading(rows, "the number of vertices and the dimension, 2", (2, 3))
    for fields in _table(rows, count, "vertices", "a vertex's number, x and y", 1 + dimension):
        listing.point_numbers.append(integer(fields[0]))
        listing.points.append(list(map(double, fields[1:])))


def _read_elements(rows: Rows, listing: Listing) -> None:
    count, size = _heading(rows, "the number of triangles and of nodes, 3 or 6", (3, 6, 4, 10))
    check_cell_count(count)
    meaning = f"a triangle's number and {size} nodes"
    for fields in _table(rows, count, "triangles", meaning, 1 + size):
        number, *nodes = integers(fields, meaning)
        if size in (4, 10):
            listing.add(number, ElementKind.SOLID, nodes)
        listing.add(number, ElementKind.TRIANGLE, [nodes[i] for i in _SECOND_ORDER[:size]])


def _heading(rows: Rows, meaning: str, sizes: tuple[int, ...]) -> tuple[int, int]:
    count, *others = integers(fields := rows.take(meaning), meaning)
    # Triangle's defaults are the first of the sizes.
    if count < 0 or len(others) > 3 or (size := [*others, sizes[0]][0]) not in sizes:
        raise InputError(f"expected {meaning}, found {quoted(' '.join(fields))}")
    return count, size


def _table(rows: Rows, count: int, items: str, meaning: str, width: int) -> Iterator[list[str]]:
    for _ in range(count):
        yield rows.take_row(f"the last of its {count} {items}", meaning, width, 1000)[:width]
    if rows:
        rows.take("the end")
        raise InputError(f"there are more {items} than the {count} announced")
