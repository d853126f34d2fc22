"""Whatever a reader is given, it returns a result or raises InputError."""

import json
import re
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ddrcheck import InputError
from ddrcheck.formats.sources import load_source
from ddrcheck.solver.fields import Field
from ddrcheck.testing import compare
from tests.formats import test_readers as samples
from tests.snapshots.editing import hardcore

MANY = settings(max_examples=5 * settings().max_examples)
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


@pytest.mark.parametrize("extension", ["typ2", "off", "csv", "wkt", "json", "obj"])
@MANY
@given(data=st.data())
def test_files(tmp_path_factory, extension, data):
    text = damaged(getattr(samples, extension.upper())).map(str.encode)
    path = tmp_path_factory.getbasetemp() / f"fuzz.{extension}"
    path.write_bytes(data.draw(text | text | st.binary()))
    try:
        assert len(load_source(path).points) >= 3
    except InputError as error:
        assert str(error).startswith(str(path)) and "\n" not in str(error) and len(str(error)) < 600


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
