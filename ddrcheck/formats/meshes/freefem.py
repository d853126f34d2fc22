"""FreeFEM's own `.msh`: three counts, then vertices, triangles and boundary edges, from 1."""

from ddrcheck.formats.meshes.higher_order import ElementKind
from ddrcheck.formats.meshes.listing import Listing
from ddrcheck.formats.rows import TextRows, double, integers
from ddrcheck.runtime.errors import InputError, quoted
from ddrcheck.runtime.limits import check_cell_count


def parse_freefem(text: str) -> Listing:
    """Each row ends with a label, and those of the edges name the curves."""
    rows, listing = TextRows(text), Listing()
    meaning = "the numbers of vertices, triangles and boundary edges"
    with rows.locating():
        counts = integers(rows.take(meaning), meaning)
        if len(counts) != 3 or min(counts) < 0:
            raise InputError(f"expected {meaning}, found {quoted(counts)}")
        vertices, triangles, edges = counts
        check_cell_count(triangles)
        for _ in range(vertices):
            fields = rows.take_row(f"the last of its {vertices} vertices", "x, y and a label", 3, 4)
            listing.add_points([list(map(double, fields[:-1]))], first=1)
        for number in range(1, triangles + 1):
            meaning = "a triangle's three vertices and a label"
            fields = rows.take_row(f"the last of its {triangles} triangles", meaning, 4, 5)
            nodes = [node - 1 for node in integers(fields[:-1], meaning)]
            listing.add(
                number, ElementKind.TRIANGLE if len(nodes) == 3 else ElementKind.SOLID, nodes
            )
        for _ in range(edges):
            meaning = "an edge's ends and a label"
            fields = rows.take_row(f"the last of its {edges} edges", meaning, 3, 4)
            start, end, *_, label = integers(fields, meaning)
            listing.add(0, ElementKind.LINE, ())
            listing.add_line(label, start - 1, end - 1)
        if rows:
            rows.take("the end")
            raise InputError("there are more rows than the first one announces")
    return listing
