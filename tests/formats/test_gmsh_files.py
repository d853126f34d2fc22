"""Files that Gmsh itself writes, across its options. Its own model says what they hold."""

import gzip

import numpy as np
import pytest

from ddrcheck import InputError, load_mesh
from tests.formats.support import shapes, shapes_of

try:
    import gmsh
except (ImportError, OSError) as error:
    pytest.skip(
        f"needs gmsh, of the extra test-tools, and its system libraries: {error}",
        allow_module_level=True,
    )

VERSIONS = [(1, 0), (2.2, 0), (2.2, 1), (3, 0), (3, 1), (4.0, 0), (4.1, 0), (4.1, 1)]
EXPORTS = [("vtk", 0), ("vtk", 1), ("mesh", 0), ("inp", 0), ("obj", 0), ("off", 0)]


@pytest.fixture(autouse=True)
def session():
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    yield
    gmsh.finalize()


def options(**values):
    for name, value in values.items():
        gmsh.option.setNumber(f"Mesh.{name}", value)


def plate(order=1, groups=1, round_hole=False, quadrilaterals=True):
    """A tilted plate with a hole, away from the origin. Returns the shapes of its cells."""
    model = gmsh.model
    left, right = model.occ.addRectangle(3, 2, 0, 1, 1), model.occ.addRectangle(4, 2, 0, 1, 1)
    hole = (
        model.occ.addDisk(3.5, 2.5, 0, 0.2, 0.2)
        if round_hole
        else model.occ.addRectangle(3.3, 2.3, 0, 0.4, 0.4)
    )
    model.occ.fragment(model.occ.cut([(2, left)], [(2, hole)])[0], [(2, right)])
    model.occ.rotate(model.occ.getEntities(2), 0, 0, 0, 0, 0, 1, 0.3)
    model.occ.synchronize()
    surfaces = [tag for _, tag in model.getEntities(2)]
    for group in range(groups):
        model.addPhysicalGroup(2, surfaces[group:], name=f"$Nodes é {group}")
        model.addPhysicalGroup(1, [model.getEntities(1)[0][1]])
    if quadrilaterals:
        model.mesh.setRecombine(2, surfaces[-1])
    options(MeshSizeMin=0.45, MeshSizeMax=0.45)
    model.mesh.generate(2)
    model.mesh.setOrder(order)
    tags, coordinates, _ = model.mesh.getNodes()
    at, loops = dict(zip(tags, coordinates.reshape(-1, 3), strict=True)), []
    for kind, _, nodes in zip(*model.mesh.getElements(2), strict=True):
        *_, size, _, corners = model.mesh.getElementProperties(kind)
        loops += [np.array([at[n] for n in row[:corners]]) for row in nodes.reshape(-1, size)]
    return loops


def written(path, **values):
    options(**values)
    gmsh.write(str(path))
    return path


def assert_is(mesh, loops, error=1e-12):
    """Each cell has the corners of the model's cell that is nearest to it."""
    middles = np.array([loop[:, :2].mean(axis=0) for loop in loops])
    assert len(mesh.cells) == len(loops)
    for corners in (mesh.coordinates[list(cell)] for cell in mesh.cells):
        loop = loops[np.abs(middles - corners.mean(axis=0)).sum(axis=1).argmin()]
        assert np.abs(np.sort(corners, axis=0) - np.sort(loop[:, :2], axis=0)).max() <= error
    assert mesh.betti_numbers == (1, 1)


@pytest.mark.parametrize("groups", [0, 1, 2])
def test_every_version_and_option(tmp_path, groups):
    loops = plate(groups=groups)
    for version, binary in VERSIONS:
        for option in ("SaveAll", "SaveParametric", "SaveTopology", "SaveWithoutOrphans", None):
            chosen = {option: 1} if option else {}
            path = written(tmp_path / "m.msh", MshFileVersion=version, Binary=binary, **chosen)
            assert_is(mesh := load_mesh(path), loops)
            repeats = groups == 2 and version < 3 and option != "SaveAll"
            assert any("repeated" in note for note in mesh.notes) == repeats
            options(**dict.fromkeys(chosen, 0))


@pytest.mark.parametrize("ghosts", [0, 1])
@pytest.mark.parametrize(("version", "binary"), VERSIONS)
def test_partitions_in_one_file_and_in_a_file_each(tmp_path, version, binary, ghosts):
    loops = plate(groups=2)
    options(PartitionCreateGhostCells=ghosts)
    gmsh.model.mesh.partition(3)
    assert_is(load_mesh(written(tmp_path / "m.msh", MshFileVersion=version, Binary=binary)), loops)
    if version in (2.2, 4.0, 4.1):
        written(tmp_path / "part.msh", PartitionSplitMeshFiles=1)
        parts = [shapes_of(load_mesh(tmp_path / f"part_{n}.msh")) for n in (1, 2, 3)]
        assert sorted(shape for part in parts for shape in part) == shapes(loops)


@pytest.mark.parametrize(
    ("order", "incomplete"), [(1, 0), (2, 0), (2, 1), (3, 0), (4, 1), (5, 1), (5, 0)]
)
def test_straight_cells_of_any_order_in_every_format(tmp_path, order, incomplete):
    options(SecondOrderIncomplete=incomplete)
    loops = plate(order, groups=2)
    for extension, binary in [("msh2", 0), ("msh2", 1), ("msh4", 0), ("msh4", 1), *EXPORTS]:
        mesh = load_mesh(written(tmp_path / f"m.{extension}", Binary=binary))
        assert_is(mesh, loops, 1e-5 if extension in ("obj", "off") else 1e-12)
        noted = f"corners of {len(loops)} higher-order cells" in "".join(mesh.notes)
        assert noted == (order > 1 and extension != "off"), extension


@pytest.mark.parametrize("order", [2, 3])
def test_curved_cells_are_refused_in_every_format(tmp_path, order):
    plate(order, round_hole=True)
    for extension, binary in [("msh2", 0), ("msh4", 1), *EXPORTS[:-1]]:
        with pytest.raises(InputError, match=r"cell \d+ .* curved cells"):
            load_mesh(written(tmp_path / f"m.{extension}", Binary=binary))


def test_a_round_hole_meshed_with_straight_sides(tmp_path):
    options(SecondOrderLinear=1)
    loops = plate(2, round_hole=True)
    assert_is(load_mesh(written(tmp_path / "m.msh")), loops)


@pytest.mark.parametrize("binary", [0, 1])
def test_stl(tmp_path, binary):
    loops = plate(quadrilaterals=False)
    mesh = load_mesh(written(tmp_path / "m.stl", Binary=binary, StlOneSolidPerSurface=1))
    assert_is(mesh, loops, 1e-6 if binary else 1e-12)


@pytest.mark.parametrize(("version", "binary"), [(2.2, 0), (2.2, 1), (4.1, 0), (4.1, 1)])
def test_attached_views_and_gzip(tmp_path, version, binary):
    loops = plate()
    options(MshFileVersion=version, Binary=binary)
    view, tags = gmsh.view.add("deflection"), gmsh.model.mesh.getNodes()[0]
    gmsh.view.addHomogeneousModelData(view, 0, "", "NodeData", tags, np.sin(tags))
    gmsh.view.write(view, str(path := tmp_path / "m.msh"))
    assert b"$NodeData" in path.read_bytes()
    (tmp_path / "m.msh.gz").write_bytes(gzip.compress(path.read_bytes()))
    assert_is(load_mesh(tmp_path / "m.msh.gz"), loops)


def test_solids_are_refused_in_every_format(tmp_path):
    gmsh.model.occ.addBox(0, 0, 0, 1, 1, 1)
    gmsh.model.occ.synchronize()
    options(MeshSizeMin=2)
    gmsh.model.mesh.generate(3)
    for extension, binary in [("msh1", 0), ("msh2", 1), ("msh4", 0), ("stl", 1), *EXPORTS[:4]]:
        with pytest.raises(InputError, match="three-dimensional"):
            load_mesh(written(tmp_path / f"m.{extension}", Binary=binary))


def test_a_group_of_curves_alone_is_explained(tmp_path):
    plate(groups=0)
    gmsh.model.addPhysicalGroup(1, [gmsh.model.getEntities(1)[0][1]])
    with pytest.raises(InputError, match=r"only \d+ line .* physical group"):
        load_mesh(written(tmp_path / "m.msh"))


def test_other_exports_are_in_no_known_format(tmp_path):
    plate()
    for extension in ("unv", "su2", "bdf", "ply2", "m", "key", "wrl", "diff", "mail", "ir3", "pos"):
        with pytest.raises(InputError, match="no known format"):
            load_mesh(written(tmp_path / f"m.{extension}"))


def test_parts_meshed_apart_are_welded_as_advised(tmp_path):
    for x in (0, 1):
        gmsh.model.geo.addPlaneSurface([loop_of([(x, 0), (x + 1, 0), (x + 1, 1), (x, 1)])])
    gmsh.option.setNumber("Geometry.AutoCoherence", 0)
    gmsh.model.geo.synchronize()
    gmsh.model.mesh.generate(2)
    with pytest.raises(InputError, match="--weld") as refusal:
        load_mesh(path := written(tmp_path / "m.msh"))
    advised = float(str(refusal.value).partition("--weld ")[2].split()[0])
    assert advised < 1e-9 and load_mesh(path, weld=advised).betti_numbers == (1, 0)


def loop_of(corners):
    points = [gmsh.model.geo.addPoint(x, y, 0, 0.15) for x, y in corners]
    sides = map(gmsh.model.geo.addLine, points, [*points[1:], points[0]])
    return gmsh.model.geo.addCurveLoop(list(sides))
