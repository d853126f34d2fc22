"""Files as other programs really export them."""

import csv
import struct

import numpy as np
import pytest
from scipy.io import savemat

from ddrcheck import InputError, Polygon, load_mesh, load_polygon
from tests.formats import support as samples
from tests.formats.support import CELLS, POINTS, RINGS, TRIANGLES, collection, feature
from tests.support import DATA, needs_shared

NODE = np.array(POINTS, float)


def held(mesh):
    return list(mesh.points), mesh.cells


@pytest.mark.parametrize(
    ("attached", "kept"),
    [
        ("CELL_DATA 2\nFIELD f 1\nvtkGhostType 1 2 unsigned_char\n0 0\n", (0, 1)),
        ("CELL_DATA 2\nFIELD f 1\nvtkGhostType 1 2 unsigned_char\n0 32\n", (0,)),
        ("CELL_DATA 2\nSCALARS vtkGhostType int 1\nLOOKUP_TABLE default\n1 0\n", (1,)),
        ("CELL_DATA 2\nCOLOR_SCALARS vtkGhostType 1\n0.12549 0\n", (1,)),
        ("POINT_DATA 5\nFIELD f 1\nvtkGhostType 1 5 unsigned_char\n1 1 0 0 2\n", (0,)),
    ],
)
def test_ghost_arrays_in_legacy_vtk(saved, attached, kept):
    assert load_mesh(saved("m.vtk", samples.VTK + attached)).cell_numbers == kept


def test_a_hidden_cell_in_one_piece_of_xml(saved):
    flags = '<CellData><DataArray Name="vtkGhostType">32 0</DataArray></CellData></Piece>'
    mesh = load_mesh(saved("m.vtu", samples.VTU.replace("</Piece>", flags)))
    assert mesh.cell_numbers == (1,) and "left out 1 ghost or hidden cell" in mesh.notes


def binary_medit(*sections):
    data = struct.pack("<5i", 1, 2, 3, 20, 2)
    vertices = b"".join(struct.pack("<2di", *point, 0) for point in NODE)
    sections = [(code, n, struct.pack(f"<{len(v)}i", *v)) for code, n, v in sections]
    for code, count, body in [(4, 5, vertices), *sections]:
        data += struct.pack("<3i", code, len(data) + 12 + len(body), count) + body
    return data + struct.pack("<2i", 54, 0)


def test_medits_polygons(saved):
    corners = 1, 2, 3, 4, 2, 5, 3
    binary = binary_medit((203, 2, (1, 9, 5, 9)), (204, 7, corners))
    text = samples.MEDIT.partition("Quad")[0]
    text += "BoundaryPolygonVertices 7 1 2 3 4 2 5 3\nBoundaryPolygonHeaders 2\n1 9\n5 9\nEnd\n"
    assert held(load_mesh(saved("m.meshb", binary))) == (POINTS, CELLS)
    assert held(load_mesh(saved("m.mesh", text))) == (POINTS, CELLS)
    for damaged in (text.replace("5 9", "8 9"), binary_medit((204, 7, corners))):
        with pytest.raises(InputError, match="headers must rise"):
            load_mesh(saved("m.mesh", damaged))


@pytest.mark.parametrize(
    ("code", "keyword", "message"),
    [(202, "Quadrilaterals6", "not supported"), (207, "PolyhedraHeaders", "three-dimensional")],
)
def test_no_other_kind_of_medit_cell_is_passed_over(saved, code, keyword, message):
    text = samples.MEDIT.replace("End", f"{keyword} 1\n1 2 3 4 5 1 0\nEnd")
    for content in (text, binary_medit((6, 1, (1, 2, 3, 0)), (code, 1, (1, 2, 3, 4, 5, 1, 0)))):
        with pytest.raises(InputError, match=message):
            load_mesh(saved("m.mesh", content))


@pytest.mark.parametrize(
    ("placement", "second"),
    [(",5.,0.", (1, 5)), ("5.", (6, 0)), (", 5.,\n,5,,,5,1,90", (0, 6)), (",,\n,,,,,,", (1, 0))],
)
def test_an_empty_field_of_an_abaqus_instance_is_zero(saved, placement, second):
    part = f"*Part, name=a\n{samples.ABAQUS_NODES}{samples.ABAQUS_ELEMENTS}*End Part\n"
    mesh = load_mesh(saved("m.inp", f"{part}*Instance, part=a\n{placement}\n*End Instance\n"))
    assert mesh.coordinates[1] == pytest.approx(second)


def test_short_abaqus_nodes_and_calculixs_shell(saved):
    text = samples.ABAQUS.replace("1, 0., 0.", "1").replace("2, 1., 0.", "2, 1.")
    assert held(load_mesh(saved("m.inp", text.replace("S3", "US3")))) == (POINTS, CELLS)


def test_empty_geometries_and_positions_with_and_without_z(saved):
    raised = [[[*point, 7] for point in RINGS[1][0][:2]] + RINGS[1][0][2:]]
    empties = [feature("Polygon", []), feature("Polygon", [[]]), feature("MultiPolygon", [])]
    features = feature("Polygon", RINGS[0]), *empties, feature("MultiPolygon", [[], raised])
    mesh = load_mesh(saved("m.geojson", text := collection(*features)))
    assert (held(mesh), mesh.notes) == ((POINTS, CELLS), ("left out 4 empty polygons",))
    assert load_polygon(saved("p.geojson", collection(feature("Polygon", raised)))).area == 0.5
    with pytest.raises(InputError, match="z must be constant"):
        load_mesh(saved("m.geojson", text.replace("7", "8", 1)))


FINE = load_mesh("triangular:1")
T = np.add(FINE.cells, 1)
QUADS = load_mesh("kershaw:1")


@pytest.mark.parametrize(
    ("variables", "mesh"),
    [
        ({"p": FINE.coordinates, "t": T, "P": 1.0}, FINE),
        ({"p": FINE.coordinates.T, "t": T.T}, FINE),
        ({"p": FINE.coordinates, "t": T.T}, FINE),
        ({"Nodes": FINE.coordinates.T, "Elements": T}, FINE),
        ({"p": FINE.coordinates.T, "t": np.c_[T, 1 + np.arange(32) // 16].T}, FINE),
        ({"p": QUADS.coordinates.T, "t": np.add(QUADS.cells, 1).T}, QUADS),
        ({"node": FINE.coordinates, "elem": T, "p": 2.0, "t": np.arange(9.0)}, FINE),
    ],
)
def test_matlab_meshes_by_other_names_and_transposed(tmp_path, variables, mesh):
    savemat(tmp_path / "m.mat", variables)
    assert held(load_mesh(tmp_path / "m.mat")) == held(mesh)


def test_quadratic_triangles_of_the_pde_toolbox(tmp_path):
    middles = (NODE[list(TRIANGLES)] + NODE[np.roll(TRIANGLES, -1, axis=1)]).reshape(9, 2) / 2
    t = np.c_[np.add(TRIANGLES, 1), np.arange(6, 15).reshape(3, 3), np.ones(3)]
    savemat(tmp_path / "m.mat", {"p": np.r_[NODE, middles].T, "t": t.T})
    assert held(load_mesh(tmp_path / "m.mat")) == (POINTS, TRIANGLES)


def test_the_rest_of_a_workspace_is_not_loaded(tmp_path, saved):
    variables = {"aa": "x", "bb": "y", "node": NODE, "elem": np.add(TRIANGLES, 1)}
    savemat(tmp_path / "m.mat", variables)
    # To SciPy, every one of MATLAB's strings has the same name.
    path = saved("m.mat", (tmp_path / "m.mat").read_bytes().replace(b"bb", b"aa"))
    assert load_mesh(path).cells == TRIANGLES


@pytest.mark.parametrize(
    ("start", "cause"),
    [
        (b"# Created by Octave 7.3.0\n# name: node\n", "Octave's text"),
        (b"Octave-1-L\0", "Octave's binary"),
        (b"MATLAB 7.3 MAT-file", "version 7.3"),
    ],
)
def test_other_ways_to_save_are_named(saved, start, cause):
    with pytest.raises(InputError, match=f"{cause}.*save it again with -v7"):
        load_mesh(saved("m.mat", start))


@pytest.mark.parametrize("text", ["0;0\n1.250,5;0\n0,5;2.000", '0,0\n"1,250.5",0\n0.5,"2,000"'])
def test_a_number_with_both_marks_shows_which_sets_off_thousands(saved, text):
    with pytest.warns(UserWarning, match="as setting off thousands"):
        assert load_polygon(saved("p.csv", text)) == Polygon([(0, 0), (1250.5, 0), (0.5, 2000)])


@pytest.mark.parametrize(
    ("name", "text"),
    [("p.csv", "0;0\n1.250,5;0\n0;1.5"), ("m.typ2", samples.TYP2.replace("2 0.5", "1.250,5 1"))],
)
def test_thousands_that_cannot_be_read_are_named_as_the_cause(saved, name, text):
    with pytest.raises(InputError, match=r"line [37]: .*sets off thousands"):
        load_mesh(saved(name, text))


@needs_shared
def test_the_files_in_the_reference_data(cli):
    for row in csv.DictReader((DATA / "exported" / "expected.csv").read_text().splitlines()):
        found = cli("mesh", DATA / "exported" / row["file"], *row["options"].split(), "--json")
        assert found.json["cells"] == int(row["cells"]), row
