"""Files that VTK itself writes, across its options. Its own datasets say what they hold."""

from itertools import product

import numpy as np
import pytest

from ddrcheck import InputError, load_mesh
from ddrcheck.solver import solve
from tests.formats.support import CELLS, POINTS, shapes, shapes_of

try:
    from vtkmodules import vtkCommonCore as core
    from vtkmodules import vtkCommonDataModel as model
    from vtkmodules import vtkFiltersSources as sources
    from vtkmodules import vtkIOGeometry as geometry
    from vtkmodules import vtkIOLegacy as legacy
    from vtkmodules import vtkIOXML as xml
    from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
except (ImportError, OSError) as error:
    pytest.skip(
        f"needs vtk, of the extra test-tools, and its system libraries: {error}",
        allow_module_level=True,
    )

ARRAYS = ("Bit", "Char", "UnsignedShort", "Long", "IdType", "Float", "String")


def with_points(dataset, points, stored=np.float64):
    values = np.array([(*point, 0)[:3] for point in points], stored)
    dataset.SetPoints(core.vtkPoints())
    dataset.GetPoints().SetData(numpy_to_vtk(values, deep=True))
    # Asking for this makes the writers add metadata.
    dataset.GetPoints().GetData().GetRange(-1)
    return dataset


def made(kind, points, cells, stored=np.float64):
    dataset = with_points(kind(), points, stored)
    dataset.Allocate(len(cells))
    for cell_type, nodes in cells:
        dataset.InsertNextCell(cell_type, len(nodes), list(nodes))
    return dataset


def decorated(dataset, kinds=ARRAYS):
    """With arrays of every type on its points, its cells and itself."""
    for data, count in (
        (dataset.GetPointData(), dataset.GetNumberOfPoints()),
        (dataset.GetCellData(), dataset.GetNumberOfCells()),
        (dataset.GetFieldData(), 3),
    ):
        for kind in kinds:
            array = getattr(core, f"vtk{kind}Array")()
            array.SetName(f"POINTS {kind} é")
            for _ in range(count):
                array.InsertNextValue({"String": "CELLS 1 2", "Char": "a"}.get(kind, 1))
            data.AddArray(array)
    return dataset


def write(writer, dataset, path, **settings):
    writer.SetInputData(dataset)
    writer.SetFileName(str(path))
    for name, value in settings.items():
        getattr(writer, f"Set{name}")(value)
    assert writer.Write()
    return path


def legacy_files(dataset, folder):
    kind = dataset.GetClassName().replace("ImageData", "StructuredPoints")
    for file_type, version in product((1, 2), (42, 51)):
        writer = getattr(legacy, f"{kind}Writer")()
        yield write(writer, dataset, folder / "m.vtk", FileType=file_type, FileVersion=version)


def xml_writer(dataset):
    return getattr(xml, f"vtkXML{dataset.GetClassName()[3:]}Writer")()


def xml_files(dataset, folder, every=False):
    modes = [{"DataMode": 0}, {"DataMode": 1}, {"EncodeAppendedData": 1}, {"EncodeAppendedData": 0}]
    names = "CompressorType", "HeaderType", "ByteOrder", "IdType", "BlockSize"
    choices = product(range(4), (32, 64), (0, 1), (32, 64), (24, 32768)) if every else [()]
    for mode, choice in product(modes, choices):
        writer, settings = xml_writer(dataset), dict(zip(names, choice, strict=False))
        path = folder / f"m.{writer.GetDefaultFileExtension()}"
        yield write(writer, dataset, path, **mode, **settings)


def all_files(dataset, folder):
    yield from legacy_files(dataset, folder)
    yield from xml_files(dataset, folder)


def loops(dataset):
    for index in range(dataset.GetNumberOfCells()):
        cell = dataset.GetCell(index)
        if cell.GetCellDimension() == 2:
            corners = range(cell.GetNumberOfEdges())
            yield np.array([dataset.GetPoint(cell.GetPointId(i)) for i in corners])


MIXED = [(2, (0, 1)), (4, (0, 1, 4, 2)), (9, CELLS[0]), (7, CELLS[1])]


@pytest.mark.parametrize("kind", [model.vtkUnstructuredGrid, model.vtkPolyData])
def test_every_option(tmp_path, kind):
    for path in xml_files(made(kind, POINTS, MIXED), tmp_path, every=True):
        mesh = load_mesh(path)
        assert (list(mesh.points), mesh.cells, mesh.cell_numbers) == (POINTS, CELLS, (2, 3))


@pytest.mark.parametrize("stored", [np.float32, np.float64])
@pytest.mark.parametrize("kind", [model.vtkUnstructuredGrid, model.vtkPolyData])
def test_polylines_and_attached_arrays_of_any_type(tmp_path, kind, stored):
    for path in all_files(decorated(made(kind, POINTS, MIXED, stored)), tmp_path):
        mesh = load_mesh(path)
        assert (list(mesh.points), mesh.cells) == (POINTS, CELLS)
        assert mesh.notes == ("left out 2 line or point elements",)


def test_variant_arrays_which_only_legacy_files_hold(tmp_path):
    surface = decorated(made(model.vtkPolyData, POINTS, MIXED), ["Variant"])
    assert {load_mesh(path).cells for path in legacy_files(surface, tmp_path)} == {CELLS}


@pytest.mark.parametrize("kind", [model.vtkUnstructuredGrid, model.vtkPolyData])
def test_strips(tmp_path, kind):
    for path in all_files(made(kind, POINTS, [(6, (3, 0, 2, 1, 4))]), tmp_path):
        mesh = load_mesh(path)
        assert (mesh.cells, mesh.cell_numbers) == (((3, 0, 2), (2, 0, 1), (2, 1, 4)), (0, 1, 2))
        assert mesh.notes == ("split 1 triangle strip, and gave each triangle a number",)


def test_pixels_and_collapsed_quadrilaterals(tmp_path):
    grid = made(model.vtkUnstructuredGrid, POINTS, [(8, (0, 1, 3, 2)), (9, (1, 4, 4, 2))])
    for path in all_files(grid, tmp_path):
        mesh = load_mesh(path)
        assert (mesh.cells, mesh.notes) == (CELLS, ("dropped a repeated corner from 1 cell",))


def tilted(dataset, stored):
    points = np.array([dataset.GetPoint(i)[:2] for i in range(dataset.GetNumberOfPoints())])
    return with_points(dataset, points @ [[0.7, 0.1], [-1 / 3, 0.9]] + 1 / 7, stored)


@pytest.mark.parametrize("stored", [np.float32, np.float64])
@pytest.mark.parametrize(
    ("cell_type", "order"), [(22, 2), (23, 2), (28, 2), (69, 1), (69, 4), (70, 3), (76, 3), (77, 2)]
)
def test_higher_order_cells(tmp_path, cell_type, order, stored):
    source = sources.vtkCellTypeSource(cell_type=cell_type, cell_order=order, output_precision=1)
    source.SetBlocksDimensions(2, 2, 1)
    source.Update()
    grid = tilted(source.GetOutput(), stored)
    for path in all_files(grid, tmp_path):
        mesh = load_mesh(path)
        assert np.allclose(shapes_of(mesh), shapes(loops(grid)), atol=1e-5)
        assert ("higher-order" in "".join(mesh.notes)) == (order > 1)
    if order > 1:
        node = grid.GetCell(0).GetPointId(grid.GetCell(0).GetNumberOfEdges())
        grid.GetPoints().SetPoint(node, np.add(grid.GetPoint(node), (0, 2e-4, 0)))
        for path in all_files(grid, tmp_path):
            with pytest.raises(InputError, match=r"cell 0 .* curved"):
                load_mesh(path)


@pytest.mark.parametrize(
    ("cell_type", "points"),
    [
        (30, [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (1, 2)]),
        (70, [(0, 0), (2, 0), (2, 2), (0, 2), (2, 1), (0, 1)]),
        (34, [(0, 0), (4, 0), (0, 2), (2, 0), (2, 1), (0, 1), (1, 0.5)]),
        (36, [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)]),
    ],
)
def test_rarer_higher_order_cells(tmp_path, cell_type, points):
    grid = made(model.vtkUnstructuredGrid, points, [(cell_type, range(len(points)))])
    assert load_mesh(next(xml_files(grid, tmp_path))).polygon(0).area == 4


def grids(extent):
    image, rectilinear = model.vtkImageData(), model.vtkRectilinearGrid()
    structured = model.vtkStructuredGrid()
    for grid in (image, rectilinear, structured):
        grid.SetExtent(extent)
    image.SetOrigin(1, 2, 3)
    image.SetSpacing(0.5, 0.25, 2)
    for axis, count in zip("XYZ", image.GetDimensions(), strict=True):
        values = numpy_to_vtk(np.arange(count, dtype=float) ** 2, deep=True)
        getattr(rectilinear, f"Set{axis}Coordinates")(values)
    with_points(structured, map(image.GetPoint, range(image.GetNumberOfPoints())))
    return image, rectilinear, structured


def test_structured_grids(tmp_path):
    for grid in grids((1, 4, 2, 4, 0, 0)):
        for path in all_files(decorated(grid), tmp_path):
            assert shapes_of(load_mesh(path)) == shapes(loops(grid))
    for grid in grids((0, 1, 0, 1, 0, 1)):
        for path in all_files(grid, tmp_path):
            with pytest.raises(InputError, match="three-dimensional"):
                load_mesh(path)


def test_a_turned_image_and_a_blanked_grid(tmp_path):
    image, _, structured = grids((0, 3, 0, 3, 0, 0))
    image.SetDirectionMatrix(0.6, -0.8, 0, 0.8, 0.6, 0, 0, 0, 1)
    assert shapes_of(load_mesh(next(xml_files(image, tmp_path)))) == shapes(loops(image))
    structured.BlankCell(4)
    assert load_mesh(next(xml_files(structured, tmp_path))).betti_numbers == (1, 1)
    structured.BlankPoint(0)
    assert len(load_mesh(next(xml_files(structured, tmp_path))).cells) == 7
    for path in legacy_files(structured, tmp_path):
        assert len(load_mesh(path).cells) == 7


@pytest.mark.parametrize("are_scalars", [False, True])
@pytest.mark.parametrize("kind", [model.vtkUnstructuredGrid, model.vtkPolyData])
def test_a_hidden_cell_in_a_single_piece(tmp_path, kind, are_scalars):
    dataset = made(kind, POINTS, [(9, CELLS[0]), (5, CELLS[1])])
    flags = numpy_to_vtk(np.array([32, 0], np.uint8), deep=True)
    flags.SetName("vtkGhostType")
    (dataset.GetCellData().SetScalars if are_scalars else dataset.GetCellData().AddArray)(flags)
    for path in all_files(dataset, tmp_path):
        assert load_mesh(path).cell_numbers == (1,)


@pytest.mark.parametrize("ghost_level", [0, 1])
@pytest.mark.parametrize("parallel", ["", "P"])
def test_pieces_in_one_file_and_in_a_file_each(tmp_path, parallel, ghost_level):
    filters = pytest.importorskip("vtkmodules.vtkFiltersParallel")
    writers = pytest.importorskip("vtkmodules.vtkIOParallelXML") if parallel else xml
    source = sources.vtkCellTypeSource(cell_type=9, blocks_dimensions=(4, 4, 1))
    pieces = filters.vtkExtractUnstructuredGridPiece(input_connection=source.GetOutputPort())
    writer = getattr(writers, f"vtkXML{parallel}UnstructuredGridWriter")()
    writer.SetInputConnection(pieces.GetOutputPort())
    writer.SetFileName(str(path := tmp_path / f"m.{parallel.lower()}vtu"))
    writer.SetNumberOfPieces(3)
    writer.SetGhostLevel(ghost_level)
    if parallel:
        writer.SetEndPiece(2)
    assert writer.Write()
    mesh = load_mesh(path)
    assert (len(mesh.cells), len(mesh.points), mesh.betti_numbers) == (16, 25, (1, 0))
    assert mesh.warnings == ()
    assert ("ghost" in "".join(mesh.notes)) == bool(ghost_level)
    if parallel:
        (tmp_path / "m_1.vtu").unlink()
        with pytest.raises(InputError, match=r"its piece 'm_1\.vtu': no such file"):
            load_mesh(path)


def test_vtk_reads_a_solved_plate(tmp_path):
    plate = solve("hexagonal:1", solution="x^2 + y")
    plate.write_vtu(tmp_path / "plate.vtu")
    reader = xml.vtkXMLUnstructuredGridReader(file_name=str(tmp_path / "plate.vtu"))
    reader.Update()
    grid = reader.GetOutput()
    assert shapes(loops(grid)) == shapes_of(plate.mesh)
    x, y, _ = vtk_to_numpy(grid.GetPoints().GetData()).T
    found = vtk_to_numpy(grid.GetPointData().GetArray("reconstructed_deflection"))
    assert found == pytest.approx(x**2 + y)


def test_blocks(tmp_path):
    blocks = model.vtkMultiBlockDataSet()
    blocks.SetBlock(0, made(model.vtkUnstructuredGrid, POINTS, [(9, CELLS[0])]))
    blocks.SetBlock(1, made(model.vtkPolyData, POINTS, [(5, CELLS[1])]))
    mesh = load_mesh(write(xml.vtkXMLMultiBlockDataWriter(), blocks, tmp_path / "m.vtm"))
    assert (list(mesh.points), mesh.cells) == (POINTS, CELLS)


def test_stl_and_obj(tmp_path):
    surface = made(model.vtkPolyData, POINTS, [(5, (0, 1, 2)), (5, (0, 2, 3)), (5, CELLS[1])])
    for writer, name, settings in (
        (geometry.vtkSTLWriter(), "m.stl", {"FileType": 1}),
        (geometry.vtkSTLWriter(), "m.stl", {"FileType": 2}),
        (geometry.vtkOBJWriter(), "m.obj", {}),
    ):
        mesh = load_mesh(write(writer, surface, tmp_path / name, **settings))
        assert (shapes_of(mesh), mesh.notes) == (shapes(loops(surface)), ())


def test_points_that_single_precision_merged_are_told(tmp_path):
    points = [(5e5, 0), (5e5, 1), (499999, 0), (500000.01, 0), (500001, 0), (500000.01, 1)]
    grid = made(model.vtkPolyData, points, [(5, (0, 1, 2)), (5, (3, 4, 5))], np.float32)
    path = write(xml_writer(grid), grid, tmp_path / "m.vtp")
    assert "single precision" in load_mesh(path).notes[-1]
