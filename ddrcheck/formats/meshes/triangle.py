"""Shewchuk's Triangle: a `.node` and an `.ele` file of one name. Either may be given."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from functools import partial
from pathlib import Path

from ddrcheck.formats.meshes.higher_order import ElementKind
from ddrcheck.formats.meshes.listing import Listing, counted
from ddrcheck.formats.rows import TextRows, double, integer, integers
from ddrcheck.formats.text import File, decode, read_companion
from ddrcheck.geometry.predicates import sides
from ddrcheck.runtime.errors import InputError, located, quoted
from ddrcheck.runtime.limits import check_cell_count

# Triangle lists the midpoint opposite each corner, and a Listing the one that follows it.
_SECOND_ORDER = (0, 1, 2, 5, 3, 4)


def parse_triangle(file: File) -> Listing:
    """Vertices and cells keep their numbers, and boundary markers name the curves."""
    listing, markers = Listing(), list[int]()
    _read(file, ".node", partial(_read_nodes, markers=markers), listing)
    _read(file, ".ele", _read_elements, listing)
    listing.resolve_numbers()
    for extension, read in ((".edge", _read_edges), (".poly", _read_segments)):
        if not listing.curves and _companion(file, extension).is_file():
            try:
                _read(file, extension, read, listing)
            except InputError as error:
                # The mesh does not depend on it, and it may be left from another run.
                listing.curves.clear()
                listing.notes.append(f"read no boundary markers from {error}")
                return listing
    if not listing.curves and any(markers):
        _label_by_vertices(listing, markers)
    return listing


def _companion(file: File, extension: str) -> Path:
    spellings = [file.path.with_suffix(s) for s in (extension, extension.upper())]
    return next(filter(Path.exists, spellings), spellings[0])


def _read(
    file: File, extension: str, read: Callable[[TextRows, Listing], None], into: Listing
) -> None:
    is_given, path = file.path.suffix.lower() == extension, _companion(file, extension)
    with nullcontext() if is_given else located(f"its companion {path.name}"):
        rows = TextRows(file.text if is_given else decode(read_companion(path)))
        with rows.locating():
            read(rows, into)


def _read_nodes(rows: TextRows, listing: Listing, markers: list[int]) -> None:
    has_markers = rows.peek()[3:] == ["1"]
    count, dimension = _heading(rows, "the number of vertices and the dimension, 2", (2, 3))
    for fields in _table(rows, count, "vertices", "a vertex's number, x and y", 1 + dimension):
        listing.point_numbers.append(integer(fields[0]))
        listing.points.append(list(map(double, fields[1 : 1 + dimension])))
        markers.append(integer(fields[-1]) if has_markers and fields[1 + dimension :] else 0)


def _read_segments(rows: TextRows, listing: Listing) -> None:
    """A `.poly` with vertices of its own is Triangle's input, whose segments are not yet cut."""
    if rows.take("the number of vertices")[:1] == ["0"]:
        _read_edges(rows, listing)


def _read_edges(rows: TextRows, listing: Listing) -> None:
    count, has_markers = _heading(rows, "the number of edges and of markers, 0 or 1", (0, 1))
    index = {number: here for here, number in enumerate(listing.point_numbers)}
    meaning = "an edge's number, ends and marker"
    for _ in range(count * has_markers):
        fields = rows.take_row(f"the last of its {count} edges", meaning, 4, 5)
        _, start, end, *_, marker = integers(fields, meaning)
        for stray in {start, end} - index.keys():
            raise InputError(f"there is no vertex {stray}")
        if marker:
            listing.add_line(marker, index[start], index[end])


def _label_by_vertices(listing: Listing, markers: list[int]) -> None:
    """An edge of the boundary has the marker of its ends.

    A corner has only one of its two sides' markers, so it yields to a vertex inside a side.
    """
    uses = Counter(tuple(sorted(side)) for cell in listing.cells for side in sides(cell[:3]))
    outer = [edge for edge, count in uses.items() if count == 1]
    points = [complex(*point[:2]) for point in listing.points]
    directions = defaultdict(list)
    for a, b in outer:
        for vertex in (a, b):
            directions[vertex].append(points[b] - points[a])
    straight = {
        vertex
        for vertex, spans in directions.items()
        if abs((turn := spans[0] * spans[-1].conjugate()).imag) < 1e-6 * abs(turn.real)
    }
    undecided = 0
    for edge in outer:
        marker, *others = {markers[v] for v in straight.intersection(edge) or edge}
        undecided += bool(others)
        if marker and not others:
            listing.add_line(marker, *edge)
    if undecided:
        listing.warnings.append(
            f"gave no label to {counted(undecided, 'boundary edge')} with a different marker at"
            " each end; for the edges' own markers, run Triangle with -e"
        )


def _read_elements(rows: TextRows, listing: Listing) -> None:
    count, size = _heading(rows, "the number of triangles and of nodes, 3 or 6", (3, 6, 4, 10))
    check_cell_count(count)
    meaning = f"a triangle's number and {size} nodes"
    for fields in _table(rows, count, "triangles", meaning, 1 + size):
        number, *nodes = integers(fields[: 1 + size], meaning)
        if size in (4, 10):
            listing.add(number, ElementKind.SOLID, nodes)
        listing.add(number, ElementKind.TRIANGLE, [nodes[i] for i in _SECOND_ORDER[:size]])


def _heading(rows: TextRows, meaning: str, sizes: tuple[int, ...]) -> tuple[int, int]:
    count, *others = integers(fields := rows.take(meaning), meaning)
    # Triangle's defaults are the first of the sizes.
    if count < 0 or len(others) > 3 or (size := [*others, sizes[0]][0]) not in sizes:
        raise InputError(f"expected {meaning}, found {quoted(' '.join(fields))}")
    return count, size


def _table(rows: TextRows, count: int, items: str, meaning: str, width: int) -> Iterator[list[str]]:
    for _ in range(count):
        yield rows.take_row(f"the last of its {count} {items}", meaning, width, 1000)
    if rows:
        rows.take("the end")
        raise InputError(f"there are more {items} than the {count} announced")
