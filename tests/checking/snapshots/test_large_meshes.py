"""What makes a large mesh quick changes no result."""

import json
import math

import numpy as np
import pytest

from ddrcheck import InputError, Polygon
from ddrcheck.algebra.matrices.approximate import Approximate
from ddrcheck.algebra.matrices.double_double import DoubleDouble
from ddrcheck.checking.snapshots import contents, storage
from ddrcheck.checking.snapshots.meshes.cell_references import KEPT_BITS, references
from ddrcheck.checking.snapshots.meshes.global_frame import PlacedCell
from ddrcheck.checking.snapshots.weighting import Weighting
from ddrcheck.complexes import named
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.normalised import Normalised
from ddrcheck.runtime import steps
from ddrcheck.runtime.precision import working_precision


def turned(aspect, size=1, corner=(0.875, 1)):
    cos, sin = size * math.cos(0.6), size * math.sin(0.6)
    points = [(0, 0), (1, 0), corner, (0.25, 0.75)]
    return Polygon([(cos * x - sin * y / aspect, sin * x + cos * y / aspect) for x, y in points])


def exactly(pair):
    high, low = (Approximate.listed(*a.shape, a.ravel().tolist()) for a in (pair.high, pair.low))
    return high + low


@pytest.mark.parametrize(("name", "k"), [("plates", 4), ("de_rham", 2), ("rot_rot", 1)])
@pytest.mark.parametrize(
    "polygons",
    [
        [turned(1), turned(1, 1e-12), turned(1.5, 1e12)],
        [turned(1), turned(1e5)],
        [turned(1, corner=(1, 1e-9))],
    ],
    ids=["sizes", "thin", "short edge"],
)
def test_a_batch_in_low_precision_keeps_its_bits(name, k, polygons):
    complex = named(name)
    material = complex.scheme.parameters if complex.scheme else {}
    weightings = [Weighting.read(complex, each, material) for each in contents.products(complex)]
    placed = [PlacedCell(0, LocalComplex(complex, polygon, k), {}, []) for polygon in polygons]
    with references(placed) as cells:
        found = [
            ([c.own.matrix(o) for o in complex.sequence], [c.terms(w) for w in weightings])
            for c in cells
        ]
    with working_precision(800):
        for polygon, (matrices, products) in zip(polygons, found, strict=True):
            alone = Normalised(LocalComplex(complex, polygon, k))
            pairs = [(m, alone.matrix(o)) for m, o in zip(matrices, complex.sequence, strict=True)]
            for terms, weighting in zip(products, weightings, strict=True):
                pairs += [(exactly(terms[n]), t) for n, t in weighting.terms(alone).items()]
            for ours, right in pairs:
                error, size = (np.abs(m.to_numpy()).max() for m in (ours - right, right))
                assert error <= 2.0 ** (4 - KEPT_BITS) * size


def test_pairs_of_doubles_multiply_columns_of_any_sizes():
    draw = np.random.default_rng(0)
    doubles = draw.normal(size=(300, 5)) * 10.0 ** draw.integers(-60, 60, 5)
    with working_precision(300):
        matrix = Approximate.listed(300, 5, doubles.ravel().tolist()) * (1 / math.pi) * math.e
        pair, right = DoubleDouble.of(matrix), matrix.transpose() @ matrix
        errors = (exactly(pair.inner(pair)) - right).to_numpy()
    lengths = np.linalg.norm(doubles, axis=0)
    assert (np.abs(errors) < 2.0**-92 * np.outer(lengths, lengths)).all()


def test_more_processes_write_and_say_the_same_and_tell_of_progress(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("ddrcheck.cli.compare._LARGE", 0)
    outcomes, news = [], []
    for jobs in "12":
        path = tmp_path / "mesh.json"
        cli("export", "triangular:1", "--complex", "de-rham", "-o", path, "--jobs", jobs)
        with steps.listening(news.append):
            judged = cli("compare", path, "--json", "--jobs", jobs)
        outcomes.append((path.read_bytes(), judged.status, judged.json))
    assert outcomes[0] == outcomes[1] and judged.status == 0
    assert len(news) >= 16


ROWS = [[n, 2 * n, math.pi * 10.0 ** (n % 40 - 20)] for n in range(3000)]


@pytest.mark.parametrize("indent", [None, 1])
def test_entries_are_read_as_an_array(tmp_path, indent):
    (path := tmp_path / "a.json").write_text(json.dumps({"a": {"entries": ROWS}}, indent=indent))
    assert storage.read_snapshot(path)["a"]["entries"].tolist() == ROWS


@pytest.mark.parametrize("row", [[1, 2], [1, 2, "1/3"], [1, 2, None], [1, 2, True], [[1], 2, 3], 5])
def test_any_other_entries_are_left_as_they_are(tmp_path, row):
    data = {"entries": [*ROWS, row, *ROWS], "text": json.dumps({"entries": ROWS[:2]})}
    (path := tmp_path / "a.json").write_text(json.dumps(data))
    assert storage.read_snapshot(path) == data


@pytest.mark.parametrize("end", ["]]\n,}", "] [1,2,3]]}", "],]}", "]"])
def test_a_mistake_beyond_a_table_is_placed_in_the_whole_file(tmp_path, end):
    text = json.dumps({"entries": ROWS}, indent=0).rstrip("]}\n") + end
    (path := tmp_path / "a.json").write_text(text)
    with pytest.raises(InputError, match=f"line {text.count(chr(10)) + 1}, column"):
        storage.read_snapshot(path)
