"""One small mesh, typed in every format, and ways to compare meshes."""

import json
import struct
from fractions import Fraction

import numpy as np

POINTS = [(0, 0), (1, 0), (1, 1), (0, 1), (2, Fraction(1, 2))]
CELLS = ((0, 1, 2, 3), (1, 4, 2))
TRIANGLES = ((0, 1, 2), (0, 2, 3), (1, 4, 2))

_XYZ = "0 0 0\n1 0 0\n1 1 0\n0 1 0\n2 0.5 0\n"
_LABELLED = "0 0 1\n1 0 1\n1 1 1\n0 1 1\n2 0.5 1\n"
TYP2 = "Vertices\n5\n0 0\n1 0\n1 1\n0 1\n2 0.5\ncells\n2\n4 1 2 3 4\n3 2 5 3\n"
OFF = f"OFF\n5 2 0\n{_XYZ}4 0 1 2 3\n3 1 4 2\n"
OBJ = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 2 0.5 0\nf 1 2 3 4\nf 2 5 3\n"
GMSH = (
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n5\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n"
    "5 2 0.5 0\n$EndNodes\n$Elements\n3\n7 1 2 0 1 1 2\n20 3 2 0 1 1 2 3 4\n30 2 2 0 1 2 5 3\n"
    "$EndElements\n"
)
GMSH_4 = (
    f"$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 5 1 9\n2 1 0 5\n1\n2\n3\n4\n9\n{_XYZ}"
    "$EndNodes\n$Elements\n2 2 20 30\n2 1 3 1\n20 1 2 3 4\n2 1 2 1\n30 2 9 3\n$EndElements\n"
)
VTK = (
    f"# vtk DataFile Version 4.2\nplate\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 5 float\n{_XYZ}"
    "CELLS 2 9\n4 0 1 2 3\n3 1 4 2\nCELL_TYPES 2\n9\n5\n"
)
VTU = f"""<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid"><UnstructuredGrid><Piece NumberOfPoints="5" NumberOfCells="2">
<Points><DataArray type="Float32" NumberOfComponents="3" format="ascii">
{_XYZ}</DataArray></Points><Cells>
<DataArray type="Int32" Name="connectivity" format="ascii">0 1 2 3 1 4 2</DataArray>
<DataArray type="Int32" Name="offsets" format="ascii">4 7</DataArray>
<DataArray type="UInt8" Name="types" format="ascii">9 5</DataArray>
</Cells></Piece></UnstructuredGrid></VTKFile>
"""
MEDIT = (
    f"MeshVersionFormatted 2\nDimension 2\nVertices\n5\n{_LABELLED}"
    "Quadrilaterals\n1\n1 2 3 4 0\nTriangles\n1\n2 5 3 0\nEnd\n"
)
ABAQUS_NODES = "*Node\n1, 0., 0.\n2, 1., 0.\n3, 1., 1.\n4, 0., 1.\n9, 2., 0.5\n"
ABAQUS_ELEMENTS = "*Element, type=CPS4R\n20, 1, 2, 3, 4\n*Element, type=S3\n30, 2, 9, 3\n"
ABAQUS = "*Heading\nplate\n" + ABAQUS_NODES + ABAQUS_ELEMENTS
FREEFEM = f"5 3 1\n{_LABELLED}1 2 3 0\n1 3 4 0\n2 5 3 0\n1 2 1\n"
NODE = "5 2 0 1\n1 0 0 1\n2 1 0 1\n3 1 1 1\n4 0 1 1\n5 2 0.5 1\n"
ELE = "3 3 0\n1 1 2 3\n2 1 3 4\n3 2 5 3\n"

_FACETS = [[(*map(float, POINTS[i]), 0.0) for i in cell] for cell in TRIANGLES]
STL = "solid plate\n{}endsolid plate\n".format(
    "".join(
        "facet normal 0 0 1\nouter loop\n{}endloop\nendfacet\n".format(
            "".join("vertex {} {} {}\n".format(*point) for point in facet)
        )
        for facet in _FACETS
    )
)
BINARY_STL = struct.pack("<80sI", b"solid, and binary all the same", 3) + b"".join(
    struct.pack("<12fH", 0, 0, 1, *np.ravel(facet), 0) for facet in _FACETS
)


def feature(kind, coordinates):
    return {"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}}


def collection(*features):
    return json.dumps({"type": "FeatureCollection", "features": features}, indent=1)


RINGS = [[[list(map(float, POINTS[i])) for i in (*cell, cell[0])]] for cell in CELLS]
GEOJSON = collection(*(feature("Polygon", rings) for rings in RINGS))

# name: (text, its cells)
MESHES = {
    "m.typ2": (TYP2, CELLS),
    "m.off": (OFF, CELLS),
    "m.obj": (OBJ, CELLS),
    "m.msh": (GMSH, CELLS),
    "four.msh": (GMSH_4, CELLS),
    "m.vtk": (VTK, CELLS),
    "m.vtu": (VTU, CELLS),
    "m.mesh": (MEDIT, CELLS),
    "m.inp": (ABAQUS, CELLS),
    "m.geojson": (GEOJSON, CELLS),
    "m.stl": (STL, TRIANGLES),
    "freefem.msh": (FREEFEM, TRIANGLES),
    "m.node": (NODE, TRIANGLES),
}

WKT = "POLYGON ((0 0, 1.5 0.1, 2 1, -0.25 1, 0 0))"
CSV = "x,y\n0,0\n1.5,0.1\n2,1\n-0.25,1\n"
JSON = '{"vertices": [[0, 0], [1.5, 0.1], [2, 1], ["-1/4", 1]]}'


def shapes(loops):
    """Cells as sets of rounded corners, in an order that does not depend on any numbering."""
    return sorted(sorted(map(tuple, np.round(loop, 9)[:, :2].tolist())) for loop in loops)


def shapes_of(mesh):
    return shapes(mesh.coordinates[list(cell)] for cell in mesh.cells)
