"""No gross fault passes, no correct code fails, and both formats get one verdict."""

import csv

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import calibration, faulty_codes
from benchmarks.faulty_codes import Code
from ddrcheck import Polygon
from ddrcheck.testing import compare, reference_snapshot
from tests.checking.snapshots.editing import check
from tests.support import DATA, needs_shared

THIN = DATA / "thin" / "expected.csv"
ROWS = list(csv.DictReader(THIN.read_text().splitlines())) if THIN.exists() else [{}]
ALLOWED = {"not pass": {"fail", "inconclusive"}, "not fail": {"pass", "inconclusive"}}
SLICE = [
    code
    for column, code in calibration.codes(2, seed=1)
    if code.k == 3 and column in ("correct", "gross", "two at once")
]


def product(shape, aspect, weight, *faults, k=3, is_single=False, angle=0.6):
    return Code("l2_product", shape, aspect, angle, k, is_single, weight, faults)


@pytest.mark.parametrize("code", SLICE, ids=range(len(SLICE)))
def test_a_slice_of_the_calibration(code):
    assert not calibration.is_misjudged(code, calibration.verdicts(code))


@settings(max_examples=15)
@given(
    shape=st.sampled_from(faulty_codes.SHAPES[:-1]),
    power=st.floats(0, 4),
    angle=st.floats(0, 1.5),
    is_single=st.booleans(),
    weight=st.sampled_from([None, 0.01, 10, "any"]),
    faults=st.lists(
        st.tuples(
            st.sampled_from([*faulty_codes.IN_POTENTIAL, *faulty_codes.IN_STABILISATION]),
            st.sampled_from([1, 0.1, 1e-3, 1e-6]),
        ),
        max_size=2,
    ),
)
def test_a_cell_and_a_mesh_of_that_cell_get_one_verdict(
    shape, power, angle, is_single, weight, faults
):
    code = product(shape, 10**power, weight, *faults, is_single=is_single, angle=angle)
    assert len(calibration.verdicts(code)) == 1


@needs_shared
@pytest.mark.parametrize("row", ROWS, ids=lambda row: row.get("file"))
def test_faults_that_round_off_could_hide(row):
    comparison = compare(THIN.parent / row["file"], float(row["tol"] or 1e-9))
    assert comparison.verdict in ALLOWED.get(row["verdict"], {row["verdict"]})
    assert 'add "stabilisation"' not in str(comparison) and "is thin" not in str(comparison)


@pytest.mark.parametrize("shape", ["quadrilateral", "mesh"])
@pytest.mark.parametrize("weight", [None, "any"])
@pytest.mark.parametrize("fault", ["a Gauss rule one point short", "another Poisson ratio"])
def test_a_gross_fault_under_a_large_stabilisation_fails(shape, weight, fault):
    snapshot = next(product(shape, 30, weight, (fault, 1)).snapshots())
    text = str(compare(snapshot))
    assert text.startswith("the culprit is l2_product") and "round-off" not in text


@pytest.mark.parametrize("shape", ["pentagon", "mesh"])
@pytest.mark.parametrize("weight", [None, "any"])
def test_on_ordinary_cells_single_precision_decides(shape, weight):
    def verdicts(*faults):
        return calibration.verdicts(product(shape, 1, weight, *faults, is_single=True))

    assert verdicts() == {"pass"} and verdicts(("no stabilisation", 1)) == {"fail"}


def test_a_doubt_names_a_remedy_that_works():
    needle = Polygon([(0, 0), (1, 1), (1, 1 + 1e-9)])
    comparison = compare(reference_snapshot(needle, 4))
    assert comparison.verdict == "inconclusive" and "more digits" in str(comparison)
    assert check(comparison, "tensor_interpolator").status == "inconclusive"
    assert compare(reference_snapshot(needle, 3, digits=100)).ok


def test_a_weight_is_the_remedy_where_it_settles_the_doubt():
    snapshot = next(product("mesh", 1, 2, k=4, is_single=True).snapshots())
    snapshot["operators"]["l2_product"]["stabilisation"] = "any"
    found = check(compare(snapshot, 1e-5), "l2_product")
    assert found.status == "inconclusive" and '"stabilisation": 2 ' in found.remedy


@pytest.mark.parametrize("is_mesh", [False, True])
def test_the_largest_part_of_an_operator_hides_no_other(is_mesh):
    def found(*faults):
        code = Code("div_div", "triangle", 1000, 0, 4, False, None, faults)
        return check(compare([*code.snapshots()][not is_mesh], 1e-3), "div_div")

    assert found().status == "pass" and found(("the mean's sign", 1)).status != "pass"
