"""A cause is offered only where it accounts for the failure."""

import numpy as np
import pytest

from ddrcheck import InputError, Polygon
from ddrcheck.checking.judging.results import Place
from ddrcheck.discrete.spaces import Block
from ddrcheck.testing import compare, reference_snapshot
from tests.checking.snapshots import editing
from tests.checking.snapshots.editing import only

THIN = Polygon([(0, 0), (1, 0), (0.5, 1 / 256)])


def with_noise(snapshot, name, size):
    matrix = np.array(snapshot["operators"][name]["matrix"])
    noise = np.random.default_rng(0).normal(size=matrix.shape)
    snapshot["operators"] = {name: snapshot["operators"][name]}
    snapshot["operators"][name]["matrix"] = matrix + size * np.abs(matrix).max() * noise
    return str(compare(snapshot))


def test_round_off_is_suggested_on_thin_cells_alone():
    assert "the cell is thin" in with_noise(reference_snapshot(THIN, 3), "div_div", 1e-8)
    assert "thin" not in with_noise(reference_snapshot(THIN, 3), "div_div", 1)
    assert "thin" not in with_noise(editing.reference(), "div_div", 1e-8)


@pytest.mark.parametrize(
    ("factor", "words"),
    [
        (1e-6, "is missing, or nearly"),
        (float(editing.KITE.diameter_squared) ** 3, "is multiplied by h_T^6"),
        (float(editing.KITE.diameter_squared) ** 4, "is multiplied by the constant 43.1"),
        (1 / 3, "is multiplied by the constant 1/3"),
    ],
)
def test_the_words_for_a_factor(factor, words):
    snapshot, _ = only("div_div")
    editing.scale_columns(snapshot, "div_div", factor)
    assert f"the whole operator {words}" in str(compare(snapshot))


def test_a_factor_on_one_block_is_not_offered_if_another_is_wrong_too():
    snapshot, operator = only("div_div")
    editing.scale_columns(snapshot, "div_div", 2, component="edge_shear", edge=0)
    assert "multiplied" in str(compare(snapshot))
    operator["matrix"][0, -1] += 1
    assert "multiplied" not in str(compare(snapshot))


@pytest.mark.parametrize(
    ("components", "edges", "is_named"),
    [
        (("edge_normal_normal", "edge_shear"), range(4), True),
        (("edge_normal_normal", "edge_shear"), range(3), False),
        (("edge_shear",), range(4), False),
    ],
)
def test_the_misprint_is_both_signs_on_every_edge(components, edges, is_named):
    snapshot, operator = only("sym_curl")
    operator["matrix"] = np.array(operator["matrix"])
    for block, rows in editing.unknowns(snapshot, "Sigma"):
        if block["component"] in components and block["edge"] in edges:
            operator["matrix"][rows] *= -1
    comparison = compare(snapshot)
    assert not comparison.ok and ("arXiv" in str(comparison)) is is_named


@pytest.mark.parametrize(
    ("places", "is_named"),
    [
        ([{"edge": 1}, {"vertex": 2}], True),
        ([{"vertex": 1}, {"vertex": 2}], True),
        ([{"edge": 1}, {"vertex": 0}], False),
        ([{"edge": 1}, {"component": "cell_hessian"}], False),
        ([{"vertex": 1}], False),
    ],
)
def test_orientation_is_blamed_for_just_the_reversed_edges_and_their_ends(places, is_named):
    snapshot, _ = only("div_div", 4)
    for where in places:
        editing.scale_columns(snapshot, "div_div", -1, **where)
    assert ("that run clockwise" in str(compare(snapshot))) is is_named


def test_points_that_could_cause_a_failure_are_blamed_for_it():
    snapshot, operator = only("div_div")
    editing.crowd_edge_points(snapshot)
    snapshot["spaces"].pop("V")
    with pytest.raises(InputError, match="edge_points: badly placed"):
        compare(snapshot)
    operator["matrix"] = 2 * np.array(operator["matrix"])
    assert compare(snapshot).culprit == "div_div"


@pytest.mark.parametrize(
    ("block", "words"),
    [
        (Block("edge_shear", 2), "edge_shear on edge 2"),
        (Block("vertex_tensor", 3), "vertex_tensor at vertex 3"),
        (Block("cell_hessian"), "cell_hessian"),
    ],
)
def test_a_place_keeps_its_block(block, words):
    assert (place := Place.of(block, 1.0)).block == block and str(place) == words


def test_rounding_is_not_blamed_for_an_error_far_above_it():
    def printed(noise):
        snapshot, operator = only("div_div")
        matrix = np.array(operator["matrix"])
        matrix = matrix + noise * np.random.default_rng(0).normal(size=matrix.shape)
        operator["matrix"] = [[float(f"{x:.7g}") for x in row] for row in matrix]
        return str(compare(snapshot))

    assert "--tol" in printed(0)
    assert "--tol" not in printed(1e-2)


@pytest.mark.parametrize("name", ["div_div", "tensor_potential", "l2_product"])
def test_a_faint_error_on_a_sliver_may_be_round_off_whatever_its_pattern(name):
    sliver = Polygon([(0, 0), (1, 0), (0.5, 1e-4)])
    # In a product, noise on the scale of the largest entry wipes out the potential's term.
    text = with_noise(reference_snapshot(sliver, 3), name, 1e-9)
    assert ("the cell is thin" in text) == (name != "l2_product")
    snapshot = reference_snapshot(sliver, 3)
    editing.scale_columns(snapshot, name, 1 + 2.5e-9)
    assert "the cell is thin" in str(compare(snapshot))


def test_a_lost_mode_on_a_thin_cell_is_not_called_round_off():
    snapshot = reference_snapshot(Polygon([(0, 0), (1, 0), (0.5, 1 / 100)]), 4)
    matrix = np.array(snapshot["operators"]["tensor_potential"]["matrix"])
    matrix[np.linalg.norm(matrix, axis=1).argmin()] = 0
    snapshot["operators"]["tensor_potential"]["matrix"] = matrix
    found = editing.check(compare(snapshot), "tensor_potential")
    assert found.status == "fail" and found.error < 1e-4 and "round-off" not in str(found.notes)
