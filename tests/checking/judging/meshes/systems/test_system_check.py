"""The system that a code assembles, whole or condensed, in its own signs and triangle."""

import json
import re

import numpy as np
import pytest

from ddrcheck import InputError
from tests.checking.judging.meshes.systems.support import checked, code


def system(mesh, **options):
    return checked(mesh, "system", **options)


@pytest.mark.parametrize("k", [3, 4])
@pytest.mark.parametrize("gone", ["none", "cell moments", "one moment"])
def test_any_unknowns_of_one_cell_may_be_condensed(k, gone):
    mine = code(k)
    if gone != "cell moments":
        mine.is_kept[:] = True
        mine.is_kept[1] = gone == "none"
    check = system(mine.with_system())
    assert check.status == "pass" and check.error < 1e-12 and not check.unexercised


def test_deflections_may_be_condensed_with_the_moments_that_they_see():
    mine = code(4)
    mine.is_kept[mine.split + mine.plate.deflections[:, 3:]] = False
    assert system(mine.with_system()).status == "pass"
    # The load of the deflections that went must reach those that stay.
    forgetful = mine.with_system(lambda matrix, _: (matrix, mine.right[mine.is_kept]))
    assert system(forgetful).status == "fail"


@pytest.mark.parametrize(
    ("rows", "columns", "triangle", "keys"),
    [
        ((1, -1), (1, 1), None, {"row_signs": [1, -1]}),
        ((-1, 1), (-1, 1), None, {"sigma_sign": -1}),
        ((1, 1), (-1, 1), None, {"sigma_sign": -1, "row_signs": [-1, 1]}),
        ((1, -1), (1, 1), np.triu, {"triangle": "upper", "row_signs": [1, -1]}),
        ((-1, 1), (1, 1), np.tril, {"triangle": "lower", "row_signs": [-1, 1]}),
    ],
)
def test_a_convention_is_named_and_then_passes(rows, columns, triangle, keys):
    mine = code(4)
    left, right = (np.where(mine.on_sigma, *signs) for signs in (rows, columns))

    def edit(matrix, vector):
        return (triangle or np.array)(left[:, None] * matrix * right), left * vector

    failed = system(mine.with_system(edit))
    assert failed.status == "fail" and f"passes with {json.dumps(keys)[1:-1]};" in failed.notes[0]
    assert system(mine.with_system(edit, **keys)).status == "pass"
    assert system(mine.with_system(**keys)).status == "fail"


def test_an_undeclared_weight_is_named_and_another_material_is_not():
    assert '"stabilisation": 0.5;' in system(code().with_system(stabilisation=None)).notes[0]
    other = system(code().with_system(poisson_ratio=0.31))
    assert (other.status, other.notes) == ("fail", ("the matrix is wrong between σ and σ",))


def with_entry(i, j, change):
    def edit(matrix, right):
        matrix[i, j] = change(matrix[i, j])
        return matrix, right

    return edit


@pytest.mark.parametrize(
    ("edit", "note"),
    [
        (with_entry(0, 0, lambda x: x * (1 + 1e-6)), "wrong between σ and σ"),
        (with_entry(-1, -1, lambda x: 0), "wrong between u and u"),
        (with_entry(0, -1, lambda x: 1e-3), "unknowns that no cell has together"),
        (with_entry(0, 0, lambda x: np.nan), "not finite"),
        (lambda m, r: (0 * m, r), "the matrix is wrong"),
        (lambda m, r: (m, np.append(r[1:], np.nan)), "not finite"),
    ],
)
def test_faults_of_the_matrix(edit, note):
    check = system(code(4).with_system(edit))
    assert check.status == "fail" and note in check.notes[0]
    assert "the matrix is right" not in check.notes


@pytest.mark.parametrize(
    ("factors", "note"),
    [
        ((1, 1.000001), "the load is multiplied by the constant 1.000001"),
        ((-1, 1), "the whole boundary term has the wrong sign"),
        ((0, 0), "the whole right-hand side is missing"),
    ],
)
def test_faults_of_the_right_hand_side(factors, note):
    mine = code()
    check = system(mine.with_system(lambda m, r: (m, r * np.where(mine.on_sigma, *factors))))
    assert (check.status, check.notes) == ("fail", ("the matrix is right", note))


def test_dropping_rows_is_not_condensing():
    mine = code()
    dropped = mine.matrix[mine.is_kept][:, mine.is_kept]
    assert system(mine.with_system(lambda _, right: (dropped, right))).status == "fail"


def test_shared_entries_that_are_halved_are_located():
    mine = code()
    shared = np.isin(np.flatnonzero(mine.is_kept), np.intersect1d(*mine.plate.numbers))
    check = system(mine.with_system(lambda m, r: (m / (1 + np.outer(shared, shared)), r)))
    assert "overwritten" in check.notes[1] and {place.cells for place in check.places} == {(0, 1)}


@pytest.mark.parametrize("width", [1 / 16, 1 / 256])
def test_on_thin_cells_a_right_code_never_fails_and_a_wrong_one_never_passes(width):
    mine = code(3, width)
    assert system(mine.with_system()).status != "fail"
    assert system(mine.with_system(poisson_ratio=0.1)).status != "pass"


def test_a_datum_that_is_zero_is_not_exercised():
    mine = code()
    mesh = mine.with_system(lambda matrix, right: (matrix, 0 * right), exact="0")
    check = system(mesh)
    assert check.status == "pass" and "the load" in check.unexercised


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda s: s["rows"]["P"].pop(), "system.rows.P: expected a list of 6"),
        (lambda s: s["rows"]["P"].__setitem__(0, 0), "system.rows.P[0]: row 0 is also that of"),
        (lambda s: s["rows"]["P"].__setitem__(0, 99), "99 is out of range"),
        (lambda s: s["right_hand_side"].pop(), "system.right_hand_side: expected a list of 39"),
        (lambda s: s["entries"].append([0, 40, 1]), "column 40 is out of range"),
        (lambda s: s.pop("entries"), "either entries or file"),
        (lambda s: s.update(row_signs=[1, 2]), "system.row_signs[1]"),
        (lambda s: s.update(stabilisation="any"), "needs operators.compliance_product"),
    ],
)
def test_mistakes_in_the_keys(edit, message):
    data = code().with_system().as_dict()
    edit(data["system"])
    with pytest.raises(InputError, match=re.escape(message)):
        system(data)


def test_what_cannot_be_condensed_is_refused():
    def without(unknown):
        mine = code()
        mine.is_kept[unknown] = False
        count = mine.is_kept.sum()
        mine.condensed = lambda: (np.eye(count), np.ones(count))
        return mine.with_system()

    with pytest.raises(InputError, match="cells share this unknown"):
        system(without(np.intersect1d(*code().plate.numbers)[0]))
    with pytest.raises(InputError, match=r"cells\[1\] cannot condense"):
        system(without(-1))


def test_version_1_has_no_system():
    with pytest.raises(InputError, match='write "version": 2'):
        system(code().with_system().as_dict() | {"version": 1})
