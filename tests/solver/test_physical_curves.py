"""Gmsh's physical curves as the WHERE of a support."""

import pytest

from ddrcheck import load_mesh
from tests.solver.test_supports import free_edges

TYPED = """$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
3
1 7 "the wall"
1 8 "diagonal"
2 7 "plate"
$EndPhysicalNames
$Nodes
4
10 0 0 0
20 1 0 0
30 1 1 0
40 0 1 0
$EndNodes
$Elements
4
1 1 2 7 1 40 10
2 1 2 8 2 10 30
3 2 2 7 1 10 20 30
4 2 2 7 1 10 30 40
$EndElements
"""


@pytest.fixture
def typed(tmp_path):
    (path := tmp_path / "m.msh").write_text(TYPED)
    return path


def test_a_cantilever_by_name(cli, typed):
    options = "--load", 1, "--support", "free", "--support", "clamped:the wall", "--json"
    largest = cli("solve", typed, *options).json["largest_deflection"]
    assert (largest["value"], largest["point"][0]) == pytest.approx((1 / 8, 1))


@pytest.mark.parametrize(
    ("name", "message"),
    [("plate", "physical curves: 'the wall', 'diagonal'"), ("diagonal", "no edge on the boundary")],
)
def test_a_name_that_selects_nothing(cli, typed, name, message):
    outcome = cli("solve", typed, "--support", f"free:{name}")
    assert outcome.status == 2 and message in outcome.err


@pytest.fixture
def gmsh():
    try:
        import gmsh
    except (ImportError, OSError) as error:
        pytest.skip(f"needs gmsh, of the extra test-tools, and its system libraries: {error}")
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    yield gmsh
    gmsh.finalize()


@pytest.mark.parametrize(("order", "partitions"), [(1, 0), (2, 0), (1, 2)])
def test_every_version_that_gmsh_writes(gmsh, tmp_path, order, partitions):
    model = gmsh.model
    model.occ.addRectangle(0, 0, 0, 1, 1)
    model.occ.synchronize()
    for curve in (1, 2, 3, 4):
        model.mesh.setTransfiniteCurve(curve, curve + 2)
    model.addPhysicalGroup(1, [1, 2], 7, "bord appuyé")
    model.addPhysicalGroup(1, [-2], 8, "x=right")
    model.addPhysicalGroup(1, [3], 9)
    model.addPhysicalGroup(2, [1], 7, "plate")
    model.mesh.generate(2)
    model.mesh.setOrder(order)
    if partitions:
        model.mesh.partition(partitions)
    versions = [(1, 0), (2.2, 0), (2.2, 1), (4.0, 0), (4.1, 0), (4.1, 1)]
    # Version 3 does not list the curves of a partition.
    for version, binary in versions + [(3, 0), (3, 1)] * (not partitions):
        gmsh.option.setNumber("Mesh.MshFileVersion", version)
        gmsh.option.setNumber("Mesh.Binary", binary)
        gmsh.write(str(path := tmp_path / "m.msh"))
        names = ("7", "8", "9") if version == 1 else ("bord appuyé", "x=right", "9")
        mesh = load_mesh(path)
        assert [free_edges(mesh, f"free:{name}") for name in names] == [5, 3, 4], (version, binary)
