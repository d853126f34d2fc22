"""The boundary labels of FreeFEM, Medit and Triangle are the names of curves."""

import pytest

from ddrcheck import InputError, load_mesh

# A 2 × 2 square of eight triangles, whose sides have the labels 1 to 4 from the bottom.
POINTS = [(x, y) for y in range(3) for x in range(3)]
TRIANGLES = [t for c in (1, 2, 4, 5) for t in ((c, c + 1, c + 4), (c, c + 4, c + 3))]
RIM = [1, 2, 3, 6, 9, 8, 7, 4, 1]
EDGES = [(RIM[i], RIM[i + 1], 1 + i // 2) for i in range(8)]
MARKERS = [4, 1, 2, 4, 0, 2, 4, 3, 3]
SIDES = {
    str(n): {frozenset(POINTS[v - 1] for v in e[:2]) for e in EDGES if e[2] == n}
    for n in (1, 2, 3, 4)
}


def table(rows, *extra, numbered=False):
    lines = ([number] * numbered + [*row, *extra] for number, row in enumerate(rows, 1))
    return "".join(" ".join(map(str, line)) + "\n" for line in lines)


def curves(mesh):
    return {name: set(map(frozenset, segments)) for name, segments in mesh.curves.items()}


FREEFEM = f"9 8 8\n{table(POINTS, 0)}{table(TRIANGLES, 0)}{table(EDGES)}"
MEDIT = (
    f"MeshVersionFormatted 2\nDimension 2\nEdges 8\n{table(EDGES)}Vertices 9\n{table(POINTS, 0)}"
    f"Triangles 8\n{table(TRIANGLES, 7)}End\n"
)


@pytest.mark.parametrize(("name", "text"), [("m.msh", FREEFEM), ("m.mesh", MEDIT)])
def test_labels_of_edges(saved, name, text):
    assert curves(load_mesh(saved(name, text))) == SIDES
    with pytest.raises(InputError, match="curve '4': vertex index"):
        load_mesh(saved(name, text.replace("4 1 4\n", "4 10 4\n")))


def triangle(saved, markers, **companions):
    nodes = table([(*p, 0.5, m) for p, m in zip(POINTS, markers, strict=True)], numbered=True)
    saved("m.node", f"9 2 1 1\n{nodes}")
    for extension, text in companions.items():
        saved(f"m.{extension}", text)
    return load_mesh(saved("m.ele", f"8 3 0\n{table(TRIANGLES, numbered=True)}"))


@pytest.mark.parametrize(
    ("markers", "companions"),
    [
        ([1] * 9, {"edge": f"9 1\n{table([*EDGES, (1, 5, 0)], numbered=True)}"}),
        ([1] * 9, {"poly": f"0 2 0 1\n8 1\n{table(EDGES, numbered=True)}0\n"}),
        (MARKERS, {"poly": "4 2 0 1\n"}),
        (MARKERS, {}),
    ],
)
def test_triangles_markers(saved, markers, companions):
    mesh = triangle(saved, markers, **companions)
    assert (curves(mesh), mesh.notes) == (SIDES, ())


def test_a_companion_from_another_run_gives_no_labels(saved):
    mesh = triangle(saved, MARKERS, edge="1 1\n1 1 77 1\n")
    assert not mesh.curves and "m.edge: line 2: there is no vertex 77" in mesh.notes[0]


def test_an_edge_between_two_corners_that_disagree_is_warned_of(saved):
    saved("t.node", "3 2 0 1\n1 0 0 1\n2 1 0 1\n3 0 1 2\n")
    mesh = load_mesh(saved("t.ele", "1 3 0\n1 1 2 3\n"))
    assert list(mesh.curves) == ["1"] and "no label to 2 boundary edges" in mesh.warnings[0]
