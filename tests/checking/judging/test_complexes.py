"""Snapshots of every complex are read and judged from its declaration alone."""

import copy
import csv
import json
import re
from functools import cache

import jsonschema
import numpy as np
import pytest

from ddrcheck import InputError
from ddrcheck.checking.snapshots.contents import cell_operators
from ddrcheck.checking.snapshots.models import schema
from ddrcheck.complexes import REGISTRY, named
from ddrcheck.testing import compare, reference_snapshot
from tests.checking.snapshots.editing import KITE, check, hardcore, parts, unknowns
from tests.support import DATA, ROOT, needs_shared


@cache
def _de_rham(k):
    return reference_snapshot(KITE, k, complex="de-rham")


def de_rham(k=1):
    return copy.deepcopy(_de_rham(k))


@pytest.mark.parametrize("name", REGISTRY)
def test_reading_and_judging_name_no_part_of_a_complex(name):
    complex, package = named(name), ROOT / "ddrcheck"
    names = {name, *cell_operators(complex), *complex.space}
    names |= {c for space in complex.space for c in complex.components(space, complex.least_degree)}
    names |= set(complex.scheme.parameters if complex.scheme else ())
    folders = [package / "checking" / folder for folder in ("snapshots", "judging")]
    files = [file for folder in folders for file in folder.rglob("*.py")]
    assert len(files) > 40
    files += [package / "cli" / "compare.py", package / "cli" / "export.py"]
    pattern = re.compile(rf"\b({'|'.join(names)})\b")
    # A builder's docstrings give examples.
    found = {
        f.name: pattern.findall(f.read_text("utf-8")) for f in files if "builder" not in f.name
    }
    assert not {file: words for file, words in found.items() if words}


@pytest.mark.parametrize(("polygon", "k"), [("triangle", 0), ("dart", 1), ("hanging_nodes", 2)])
def test_an_export_passes_every_check_and_the_schema(cli, tmp_path, polygon, k):
    path = tmp_path / "s.json"
    assert cli("export", polygon, "--complex", "de-rham", "-k", str(k), "-o", path).status == 0
    outcome = cli("compare", path, "--require", "all", "--json")
    assert outcome.status == 0 and outcome.json["results"][0]["complex"] == "de_rham"
    snapshot = json.loads(path.read_text())
    assert (snapshot["version"], snapshot["complex"]) == (2, "de_rham")
    jsonschema.validate(snapshot, schema())
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(snapshot | {"version": 1}, schema())


@pytest.mark.parametrize("name", cell_operators(named("de_rham")))
def test_a_faint_fault_in_any_operator_is_its_own(name):
    snapshot = de_rham()
    matrix = parts(snapshot, name)[-1]["matrix"]
    matrix[-1][-1] += 1e-6 * np.abs(matrix).max()
    assert compare(snapshot).culprit == name


def test_a_forgotten_orientation_is_named():
    snapshot = de_rham()
    matrix = np.array(snapshot["operators"]["rot"]["matrix"])
    for block, indices in unknowns(snapshot, "Rot"):
        matrix[:, indices] *= -1 if block.get("edge") == 1 else 1
    snapshot["operators"]["rot"]["matrix"] = matrix
    comparison = compare(snapshot)
    assert comparison.culprit == "rot" and "run clockwise (1)" in str(comparison)
    assert check(comparison, "complex").status == "fail"


def test_a_complement_about_another_centre_is_no_basis():
    assert compare(de_rham() | {"center": [0.5, 0.5]}).culprit == "bases"


@pytest.mark.parametrize(
    ("snapshot", "message"),
    [
        (lambda: de_rham() | {"version": 1}, 'complex: .* write "version": 2'),
        (lambda: de_rham() | {"complex": "stokes"}, "complex: no complex 'stokes'"),
        (lambda: de_rham() | {"degree": -1}, "degree: expected greater than or equal to 0"),
        (lambda: hardcore() | {"complex": "de_rham", "version": 2}, "spaces.Sigma: unknown key"),
        (lambda: hardcore() | {"operators": {"compliance_product": {}}}, 'write "version": 2'),
        (
            lambda: hardcore() | {"operators": {"l2_product": {"stabilisation": 2}}},
            'l2_product.stabilisation: .* write "version": 2',
        ),
    ],
)
def test_what_a_version_or_complex_does_not_have(snapshot, message):
    with pytest.raises(InputError, match=message):
        compare(snapshot())


def test_requirements_follow_the_complex_and_the_version():
    assert compare(hardcore() | {"complex": "plates"}).ok
    assert compare(hardcore(), require="compliance_product").culprit == "compliance_product"
    with pytest.raises(InputError, match="cannot require 'div_div'"):
        compare(de_rham(), require="div_div")


@needs_shared
@pytest.mark.parametrize("folder", ["de_rham", "products"])
def test_the_verdicts_on_a_real_code(folder):
    for row in csv.DictReader((DATA / folder / "expected.csv").read_text().splitlines()):
        assert compare(DATA / folder / row["file"]).culprit == (row["culprit"] or None), row
