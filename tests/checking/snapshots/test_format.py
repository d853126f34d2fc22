"""Reading snapshots, `ddrcheck export` and `ddrcheck kit`."""

import json

import jsonschema
import numpy as np
import pytest

from ddrcheck import InputError, Polygon, catalogue
from ddrcheck.testing import compare, reference_snapshot
from tests.checking.snapshots.editing import HARDCORE, KITE, complement, hardcore, reference


def keep_points(snapshot, count):
    snapshot["cell_points"] = snapshot["cell_points"][:count]
    snapshot["operators"] = {"div_div": snapshot["operators"]["div_div"]}
    for basis in (complement(snapshot), snapshot["operators"]["div_div"]["basis"]):
        basis[:] = [function[:count] for function in basis]


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda s: s.update(operators={}), "operators: there is nothing to compare"),
        (
            lambda s: s.update(operators={"edge_potential": s["operators"]["edge_potential"][:1]}),
            "nothing to compare: edges left out: 1, 2",
        ),
        (lambda s: s.update(version=4), "version: expected 1, 2 or 3"),
        (lambda s: s.pop("format"), "not a snapshot"),
        (lambda s: s.pop("center"), "center: the key is missing"),
        (lambda s: s["operators"].update(divdiv={}), "operators.divdiv: unknown key"),
        (lambda s: s["operators"].update(sym_curl={"matrix": []}), "spaces.V: the key is missing"),
        (lambda s: s["spaces"]["Sigma"].pop(1), "no block for vertex_tensor on vertex 1"),
        (
            lambda s: s["spaces"]["Sigma"][0].update(vertex=3),
            r"Sigma\[0\].vertex: vertex 3 is out of range",
        ),
        (
            lambda s: s["operators"]["div_div"]["matrix"][1].pop(),
            r"div_div.matrix\[1\]: expected a list of 24",
        ),
        (
            lambda s: s["operators"]["div_div"]["matrix"][1].__setitem__(0, "x"),
            r"matrix\[1\]\[0\]: 'x' is not",
        ),
        (lambda s: s["operators"]["edge_potential"][1].update(edge=0), "listed twice"),
        (lambda s: keep_points(s, 5), "cell_points: 5 points are too few"),
        (
            lambda s: s.update(
                cell_points=[[np.cos(i), np.sin(i)] for i in range(len(s["cell_points"]))]
            ),
            "cell_points: badly placed",
        ),
        (
            lambda s: s.update(edge_points=[0.5] * len(s["edge_points"])),
            "edge_points: badly placed",
        ),
    ],
)
def test_bad_snapshots_get_a_path(edit, message):
    snapshot = hardcore()
    edit(snapshot)
    with pytest.raises(InputError, match=message):
        compare(snapshot)


def test_whole_numbers_may_have_a_point():
    assert compare(json.loads(HARDCORE.read_text(), parse_int=float)).ok


@pytest.mark.parametrize("name", catalogue())
def test_what_is_exported_passes_every_check(cli, tmp_path, name):
    assert cli("export", name, "-k", "3", "-o", tmp_path / "s.json").status == 0
    others = {c.name: c.status for c in compare(tmp_path / "s.json").checks if c.status != "pass"}
    assert others == ({"l2_product": "inconclusive"} if name == "sliver" else {})


def test_an_implementation_may_be_null():
    assert compare(hardcore() | {"implementation": None}).implementation == ""


def test_export_at_high_precision_at_any_scale_and_as_printed(cli, tmp_path):
    cli("export", "dart", "-k", "4", "--digits", "50", "-o", tmp_path / "s.json")
    assert compare(tmp_path / "s.json", 1e-45).ok and not compare(tmp_path / "s.json", 1e-55).ok
    assert compare(reference_snapshot(Polygon([(0, 0), ("1e-100", 0), (0, "1e-100")]), 4)).ok
    assert compare(reference_snapshot(KITE, 3, as_printed=True)).culprit == "sym_curl"


def test_the_schema_accepts_snapshots_and_rejects_mistakes(cli, tmp_path):
    cli("kit", tmp_path)
    schema = json.loads((tmp_path / "snapshot.schema.json").read_text())
    jsonschema.validate(hardcore(), schema)
    jsonschema.validate(reference(), schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(hardcore() | {"operators": {"div_div": {"matrix": [1]}}}, schema)
