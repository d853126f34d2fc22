"""What is too large is refused by a count, before it is parsed."""

import gzip

import pytest

from ddrcheck import InputError, load_mesh
from ddrcheck.formats import text as text_module
from tests.formats.support import FREEFEM, GMSH, GMSH_4, MEDIT, OFF, TYP2, VTK, VTU

MANY = 200_000
IMAGE = (
    '<VTKFile type="ImageData"><ImageData><Piece Extent="0 9999 0 9999 0 0"/></ImageData></VTKFile>'
)


# Each holds a fault that parsing would meet first.
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("p.csv", "0,0\n1,oops\n" + "1,2\n" * MANY),
        ("p.txt", "0 0\n1 oops\n" + "1 2\n" * MANY),
        ("p.wkt", "POLYGON ((" + "1 2," * MANY),
        ("p.txt", "POLYGON ((" + "1 2," * MANY),
        ("p.json", "[" + "[1, 2]," * MANY),
        ("p.geojson", '{"type": "Polygon", "coordinates": [[' + "[1, 2], " * MANY),
        ("m.typ2", TYP2.replace("cells\n2", "cells\n2000000")),
        ("m.off", OFF.replace("5 2 0", "5 2000000 0")),
        ("m.msh", GMSH_4.replace("2 1 3 1", "2 1 3 2000000")),
        ("m.msh", FREEFEM.replace("5 3 1", "5 2000000 1")),
        ("m.mesh", MEDIT.replace("Triangles\n1", "Triangles\n2000000")),
        ("m.obj", "\nf x" * 1_000_001),
        ("m.vti", IMAGE),
        ("m.vtk", VTK.replace("0.5", "x").replace("TYPES 2", "TYPES 1000002" + "\n5" * 10**6)),
        ("m.vtp", VTU.replace("0.5", "x").replace('Cells="2"', 'Polys="1000001"')),
        (
            "m.msh",
            GMSH.replace("0.5", "x").replace("\n3\n", "\n1000003\n" + "1 2 2 0 1 \n" * 10**6),
        ),
        ("m.inp", "*Node\nx\n*Element, type=S3\n" + "1,2,3,4\n" * 1_000_001),
        (
            "m.inp",
            "*Part, name=a\n*Element, type=S3\n"
            + "x,2,3,4\n" * 1001
            + "*End Part\n"
            + "*Instance, part=a\n*End Instance\n" * 1000,
        ),
    ],
    ids=lambda value: value if len(value) < 10 else "",
)
def test_counts_come_before_parsing(saved, name, text):
    with pytest.raises(InputError, match=r"than the limit of (500 vertices|1000000)"):
        load_mesh(saved(name, text))


def test_a_packed_file_is_limited_by_its_content(saved, monkeypatch):
    monkeypatch.setattr(text_module, "MAX_BYTES", 1000)
    with pytest.raises(InputError, match="unpacked, the file is larger"):
        load_mesh(saved("m.off.gz", gzip.compress((OFF + " " * 1000).encode())))
