"""Whatever a reader is given, it returns a result or raises InputError."""

import json
import re
import warnings
from contextlib import suppress

import meshio
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ddrcheck import InputError
from ddrcheck.formats.sources import load_source, read_source
from ddrcheck.solver.problem.fields import Field
from ddrcheck.testing import compare
from tests.checking.snapshots.editing import hardcore
from tests.formats import support as samples

MANY = settings(max_examples=5 * settings().max_examples)
SOME = settings(max_examples=2 * settings().max_examples)
ODD = [
    "",
    "-1",
    "0",
    "1",
    "2",
    "1e400",
    "1e-400",
    "1e308",
    "9" * 30,
    "9" * 5000,
    "nan",
    "1/0",
    "٣",
    "²",
    "1_0",
]
tokens = st.sampled_from([*ODD, *'\n\t ,;()[]{}"#-.\0\\', "cells", "x", "null", "true"]) | st.text(
    max_size=3
)


@st.composite
def damaged(draw, text):
    parts = re.findall(r"[\w.]+|\W", text)
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(parts)))
        parts[start : start + draw(st.sampled_from([1, 0, 2, 5, 500]))] = [draw(tokens)]
    return "".join(parts)


TEXTS = {name: text for name, (text, _) in samples.MESHES.items()}
TEXTS |= {"p.csv": samples.CSV, "p.wkt": samples.WKT, "p.json": samples.JSON, "m.ele": samples.ELE}
# name: (meshio's writer, its options)
BINARIES = {
    "m.meshb": (meshio.medit.write, {}),
    "m.stl": (meshio.stl.write, {"binary": True}),
    **{f"{v}.msh": (meshio.gmsh.write, {"fmt_version": v}) for v in ("2.2", "4.0", "4.1")},
    **{f"{v}.vtk": (meshio.vtk.write, {"fmt_version": v}) for v in ("4.2", "5.1")},
    **{f"{c}.vtu": (meshio.vtu.write, {"compression": c}) for c in (None, "zlib", "lzma")},
}
octets = st.binary(max_size=4) | st.sampled_from([b"\xff" * 8, b"\xff\xff\xff\x7f", b"\0" * 4])


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fuzz")
    points = np.array([(*point, 0) for point in samples.POINTS], float)
    for name, (write, options) in BINARIES.items():
        write(
            folder / f"whole_{name}",
            meshio.Mesh(points, [("triangle", samples.TRIANGLES)]),
            **options,
        )
        assert load_source(folder / f"whole_{name}").cells == samples.TRIANGLES
    return folder


def read_or_refused(path, content):
    path.write_bytes(content)
    try:
        with warnings.catch_warnings(action="error"):
            assert len(read_source(path).found.points) >= 3
    except InputError as error:
        assert str(error).startswith(str(path)) and "\n" not in str(error) and len(str(error)) < 600


@pytest.mark.slow
@pytest.mark.parametrize("name", TEXTS)
@SOME
@given(data=st.data())
def test_text_files(folder, name, data):
    (folder / "m.node").write_text(samples.NODE)
    (folder / "m.ele").write_text(samples.ELE)
    text = damaged(TEXTS[name]).map(str.encode)
    read_or_refused(
        folder / name, data.draw(text | st.binary() if data.draw(st.integers(0, 4)) == 4 else text)
    )


@pytest.mark.parametrize("name", BINARIES)
@SOME
@given(st.lists(st.tuples(st.integers(0, 10**4), st.booleans(), octets), min_size=1, max_size=3))
def test_binary_files(folder, name, changes):
    content = bytearray((folder / f"whole_{name}").read_bytes())
    for place, overwrite, new in changes:
        start = place % len(content)
        content[start : start + (len(new) if overwrite else 1)] = new
    read_or_refused(folder / name, content)


@MANY
@given(
    damaged("sin(pi*x)^2 / (1 + exp(-y)) - 2.5e-1 * atan2(x, y + 2) ** 3 + max(1, 2)"),
    st.sampled_from([0, 4]),
)
def test_expressions(text, order):
    with suppress(InputError):
        field = Field.checked("load", text, order)
        assert np.isfinite(
            (field.bilaplacian if order else field.values)(np.array([[0.3, 0.7]]))
        ).all()


values = st.sampled_from(
    [None, True, 0, -1, 7, 10**30, 1e308, 1e-308, 0.5, [], {}, [[]], [1], "x", *ODD]
)


@pytest.mark.slow
@settings(max_examples=2 * settings().max_examples)
@given(data=st.data())
def test_snapshots(data):
    snapshot = parent = hardcore()
    while True:
        key = data.draw(
            st.sampled_from(list(parent) if isinstance(parent, dict) else range(len(parent)))
        )
        if not isinstance(parent[key], dict | list) or data.draw(st.integers(0, 5)) == 5:
            break
        parent = parent[key]
    if data.draw(st.integers(0, 4)):
        parent[key] = data.draw(values)
    else:
        del parent[key]
    with suppress(InputError):
        comparison = compare(snapshot)
        assert str(comparison) and json.dumps(comparison.as_dict(), allow_nan=False)
