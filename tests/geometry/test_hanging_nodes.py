"""`--hanging-nodes`."""

import numpy as np
import pytest

from ddrcheck import InputError, Mesh, load_mesh
from ddrcheck.geometry.predicates import turn


def quadtree(mesh):
    """Its cells without the vertices at which they do not turn."""
    return [
        [
            v
            for u, v, w in zip(c[-1:] + c, c, c[1:] + c[:1], strict=False)
            if turn(*(mesh.points[i] for i in (u, v, w)))
        ]
        for c in mesh.cells
    ]


WHOLE = load_mesh("locally-refined:1")


@pytest.mark.parametrize(("angle", "digits"), [(0, 9), (0.3, 17), (0.3, 6), (2, 4)])
def test_a_quadtree_gets_its_nodes_back_even_if_they_are_rounded(angle, digits):
    rotation = [[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]
    points, cells = np.round(WHOLE.coordinates @ rotation, digits), quadtree(WHOLE)
    with pytest.raises(InputError, match="--hanging-nodes"):
        Mesh(points, cells)
    mesh = Mesh(points, cells, hanging_nodes=True)
    assert mesh.cells == WHOLE.cells
    assert mesh.notes == ("added 8 hanging nodes to the neighbouring cells",)


def test_several_nodes_on_a_side_and_bricks_that_overhang():
    boxes = [(0, 0, 8), (1, 1, 2), (2, 1, 3), (3, 1, 7), (7, 1, 9)]
    points = [p for a, y, b in boxes for p in ((a, y), (a, y + 1), (b, y + 1), (b, y))]
    mesh = Mesh(points, np.arange(20).reshape(5, 4), hanging_nodes=True)
    assert [mesh.points[v][0] for v in mesh.cells[0]] == [0, 8, 8, 7, 3, 2, 1, 0]
    assert (len(mesh.cells[4]), mesh.betti_numbers) == (5, (1, 0))


def test_a_thin_strip_is_left_as_it_is():
    points = [(0, 0), (1, 0), (2, 0), (2, 1e-5), (0, 1e-5)]
    mesh = Mesh(points, [(0, 1, 4), (1, 2, 3), (1, 3, 4)], hanging_nodes=True)
    assert mesh.notes == ()


def test_cells_that_overlap_are_still_refused():
    points = [(0, 0), (2, 0), (2, 2), (0, 2), (2, 1), (1, 1), (3, 3)]
    with pytest.raises(InputError, match="overlap"):
        Mesh(points, [range(4), (4, 6, 5)], hanging_nodes=True)


@pytest.mark.parametrize("command", ["mesh", "verify", "report", "solve", "converge", "export"])
def test_commands_suggest_it_and_take_it(cli, tmp_path, command):
    path = tmp_path / "t.off"
    path.write_text("OFF\n5 3 0\n0 0 0\n2 0 0\n1 1 0\n1 0 0\n1 -1 0\n3 0 1 2\n3 0 4 3\n3 3 4 1\n")
    more = {"converge": ["kershaw:1"], "export": ["-o", tmp_path / "s.json"]}.get(command, [])
    arguments = [command, path, *more, *["-k3"] * (command != "mesh")]
    refused, mended = cli(*arguments), cli(*arguments, "--hanging-nodes")
    assert refused.status == 2 and "use --hanging-nodes" in refused.err
    assert mended.status == 0 and "added 1 hanging node" in mended.err
