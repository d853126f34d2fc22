"""Polygons and meshes, as people save them."""

import csv

import meshio
import numpy as np
import pytest
from scipy.io import savemat

from ddrcheck import InputError, Polygon, load_mesh, load_polygon
from ddrcheck.geometry.families import MESH_FAMILIES
from tests.formats.support import CELLS, CSV, GMSH, JSON, OBJ, OFF, POINTS, TYP2, WKT
from tests.support import DATA, needs_shared

TABLE = DATA / "meshes" / "expected.csv"
ROWS = list(csv.DictReader(TABLE.read_text().splitlines())) if TABLE.exists() else [{}]

QUADRILATERAL = Polygon([(0, 0), ("1.5", "0.1"), (2, 1), ("-0.25", 1)])


@needs_shared
@pytest.mark.parametrize("row", ROWS, ids=lambda row: row.get("file"))
def test_public_meshes(cli, row):
    outcome = cli("mesh", TABLE.parent / row["file"], "--json")
    if row["note"].startswith("refuse"):
        assert outcome.status == 2 and row["note"].removeprefix("refuse: ") in outcome.err
    else:
        names = "cells", "edges", "vertices", "pieces", "holes"
        assert [outcome.json[name] for name in names] == [int(row[name]) for name in names]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("p.json", JSON),
        ("p.txt", JSON),
        ("p.wkt", WKT),
        ("p.txt", "SRID=4326;" + WKT.lower()),
        ("p.wkt", "MULTIPOLYGON Z (((0 0 7, 1.5 0.1 7,\n2 1 7, -0.25 1 7, 0 0 7)))"),
        ("p.csv", f'WKT\n"{WKT}"\n'),
        ("p.txt", WKT.replace(" ", "\xa0")),
        ("p.csv", CSV),
        ("p.csv", CSV.replace("y\n", "y\n[mm],[mm]\n")),
        ("p.csv", CSV[4:] + "0,0\n,\n\n"),
        ("p.csv", "My polygon, version 2\n\n" + CSV.upper()),
        ("p.csv", "sep=;\nX;Y\n0;0\n1,5;0,1\n2;1\n-0,25;1\n"),
        ("p.csv", 'x,y\n0,0\n"1,5","0,1"\n2,1\n"-0,25",1\n'),
        ("p.csv", "name,Y (m),X (m)\nA,0,0\nB,0.1,1.5\nC,1,2\nD,1,-0.25\n"),
        ("p.csv", ",x,y\n0,0,0\n1,1.5,0.1\n2,2,1\n3,-0.25,1\n"),
        ("p.dat", "Polygon 3\n# comment\n 0  0\n 1.5D+00 1.0d-1 % corner\n2 1\n-1/4 1\n"),
        ("p.dat", "0 0\n1,5 0,1\n2 1\n-0,25 1\n"),
        ("p.dat", "1 0 0\n2 1.5 0.1\n3 2 1\n4 -0.25 1\n"),
        ("p.tsv", "0\t0\t3\n1.5\t0.1\t3\n2\t1\t3\n-0.25\t1\t3\n"),
    ],
)
def test_polygons(saved, name, text):
    assert load_polygon(saved(name, text)) == QUADRILATERAL


def test_holes_in_wkt(saved):
    path = saved("p.wkt", "POLYGON((0 0,9 0,0 9,0 0),(1 1,2 1,1 2,1 1))")
    assert load_polygon(path).holes == (((1, 1), (2, 1), (1, 2)),)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("m.typ2", "# carré\n" + TYP2),
        ("m.off", OFF + "# carré\n"),
        ("m.obj", "# carré\n" + OBJ),
        ("m.msh", GMSH),
    ],
    ids=["typ2", "off", "obj", "msh"],
)
def test_encodings_and_line_ends(saved, name, text, encoding):
    mesh = load_mesh(saved(name, text.replace("\n", "\r\n"), encoding))
    assert (list(mesh.points), mesh.cells) == (POINTS, CELLS)


@pytest.mark.parametrize(
    ("name", "text", "note"),
    [
        ("m.typ2", TYP2 + "centers\n0.5 0.5\n1.3 0.5\n", None),
        (
            "m.txt",
            "A title\n" + TYP2.replace("cells", "CONTROL VOLUMES").replace("0.5", "5.0D-01"),
            None,
        ),
        ("m.typ2", TYP2.replace("2 0.5", "2;0,5"), None),
        ("m.typ2", TYP2.replace("3 2 5 3", "4 2 5 3 2"), None),
        ("m.typ2", TYP2.replace("3 2 5 3", "3 2 3 5"), "reversed 1 clockwise cell"),
        ("m.typ2", TYP2.replace("\n5\n", "\n6\n").replace("0.5\n", "0.5\n9 9\n"), "1 unused point"),
        (
            "m.typ2",
            TYP2.replace("\n5\n", "\n6\n")
            .replace("0.5\n", "0.5\n1.0 1.00\n")
            .replace("5 3", "5 6"),
            "merged 1",
        ),
        ("m.off", OFF.replace("OFF\n", "off ").replace("4 2\n", "4 2 255 0 0\n"), None),
        ("m.off", OFF.replace("5 2 0", "5 3 0") + "2 0 1\n", "1 line or point element"),
        ("m.obj", "o plate\nvt 0 0\n" + OBJ.replace("f 2 5 3", "f 2/1 5/1 3/1") + "l 1 2\n", None),
    ],
)
def test_untidy_meshes(saved, name, text, note):
    mesh = load_mesh(saved(name, text))
    assert list(mesh.points) == POINTS and list(map(set, mesh.cells)) == list(map(set, CELLS))
    assert note in mesh.notes[0] if note else not mesh.notes


def test_cells_keep_the_files_numbers(saved):
    for name, text, numbers in (
        ("m.typ2", TYP2, (1, 2)),
        ("m.off", OFF, (0, 1)),
        ("m.msh", GMSH, (20, 30)),
    ):
        assert load_mesh(saved(name, text)).cell_numbers == numbers


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("extension", ["vtu", "vtk"])
def test_vtk(tmp_path, extension, binary):
    cells = [("line", [[0, 1]]), ("quad", [CELLS[0]]), ("polygon", [CELLS[1]])]
    grid = meshio.Mesh(np.array([(*point, 0) for point in POINTS], float), cells)
    meshio.write(path := tmp_path / f"m.{extension}", grid, binary=binary)
    mesh = load_mesh(path)
    assert (list(mesh.points), mesh.cells, mesh.cell_numbers) == (POINTS, CELLS, (1, 2))
    path.write_bytes(path.read_bytes()[:-25])
    with pytest.raises(InputError, match="truncated"):
        load_mesh(path)


def test_matlab(tmp_path):
    node, ragged = np.array(POINTS, float), np.array([np.add(cell, 1) for cell in CELLS], object)
    for variables in (
        {"Node": node, "Element": ragged},
        {"node": node, "elem": [[1, 2, 3, 4], [2, 5, 3, np.nan]]},
    ):
        savemat(tmp_path / "m.mat", variables)
        assert load_mesh(tmp_path / "m.mat").cells == CELLS
    savemat(tmp_path / "m.mat", {"node": node})
    with pytest.raises(InputError, match="no variable called elem; the file has 'node'"):
        load_mesh(tmp_path / "m.mat")


def typ2(points, *cells):
    lines = ["Vertices", len(points), *(f"{x} {y}" for x, y in points), "cells", len(cells)]
    return "\n".join(map(str, lines + [" ".join(map(str, (len(cell), *cell))) for cell in cells]))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("m.typ2", "", "empty"),
        ("m.typ2", TYP2[:-8], "truncated"),
        ("m.typ2", TYP2.replace("2 5 3", "2 6 3"), "cell 2: vertex index 6 is out of range"),
        ("m.typ2", TYP2.replace("1 2 3 4", "1 3 2 4"), "cell 1: the boundary intersects itself"),
        ("m.typ2", TYP2.replace("\n5\n", "\n999999999999\n"), "line 8"),
        (
            "m.typ2",
            typ2([(0, 0), (1, 0), (0, 1), (0, -1), (1, 1)], (1, 2, 3), (2, 1, 4), (1, 2, 5)),
            "cells 1, 2 and 3",
        ),
        (
            "m.typ2",
            typ2([(0, 0), (0, 2), (-1, 1), (0, 1), (1, 1)], (1, 2, 3), (1, 5, 4), (4, 5, 2)),
            "hanging node",
        ),
        (
            "m.typ2",
            typ2(
                [(0, 0), (1, 3), (-1, 1), (0.3333333333, 1), (2, 1)],
                (1, 2, 3),
                (1, 5, 4),
                (4, 5, 2),
            ),
            "hanging node",
        ),
        ("m.off", OFF.replace("2 0.5 0", "2 0.5 1"), "three-dimensional"),
        ("m.off", OFF[:-3], "line 9: the face announces 3"),
        ("m.obj", OBJ[:-3], "cell 2"),
        ("m.msh", GMSH[:-15], "truncated"),
        ("m.vtu", "<VTKFile>", "truncated"),
        ("m.mat", "not MATLAB", "not a MAT-file"),
        ("p.csv", CSV.replace("0.1", "O.1"), "line 3: 'O.1' is not a number"),
        ("p.csv", "O,0\n" + CSV[8:], "line 1: 'O' is not a number"),
        ("p.csv", CSV.replace("2,1", "#N/A,1"), "line 4"),
        ("p.csv", CSV.replace("2,1", "2"), "line 4: expected 2 columns"),
        ("p.csv", CSV.replace(".", ","), "decimal commas"),
        ("p.csv", "0;0\n1,500;0.1\n2;1\n", "line 2: '1,500' has a comma"),
        ("p.csv", "x,y\n", "no vertices"),
        ("p.csv", "n,x,y\nA,0,0\nB,1,0\nC,1,1\nTotal,2,1\n", "line 5: 'Total' is not a vertex"),
        ("p.wkt", WKT[:-2], "truncated"),
        ("p.wkt", f"{WKT}\n{WKT}", "more than one polygon"),
        ("p.wkt", "LINESTRING (0 0, 1 1)", "expected POLYGON"),
        ("p.json", JSON.replace("vertices", "vertexes"), "did you mean 'vertices'"),
    ],
    ids=lambda value: value[:24],
)
def test_refusals(cli, saved, name, text, message):
    outcome = cli("mesh", saved(name, text))
    assert (outcome.status, outcome.err.count("\n")) == (2, 1)
    assert name in outcome.err and message in outcome.err


@pytest.mark.parametrize("extension", ["typ2", "off", "obj", "vtu"])
@pytest.mark.parametrize("family", MESH_FAMILIES)
def test_families_cover_the_square_and_read_back(cli, tmp_path, family, extension):
    mesh, path = load_mesh(f"{family}:2"), tmp_path / f"m.{extension}"
    assert sum(mesh.polygon(i).area for i in range(len(mesh.cells))) == 1
    assert mesh.betti_numbers == (1, 0)
    assert cli("mesh", f"{family}:2", "-o", path).err == ""
    assert (load_mesh(path).points, load_mesh(path).cells) == (mesh.points, mesh.cells)


def test_an_input_is_never_overwritten(cli, saved):
    path = saved("p.json", JSON)
    for command in ("report", "export"):
        assert cli(command, path, "-o", path).status == 2
    assert path.read_text() == JSON
