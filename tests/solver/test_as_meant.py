"""Whatever is asked for and not applied in full is said."""

import csv
import shlex

import numpy as np
import pytest

from ddrcheck import InputError, Mesh, load_mesh
from ddrcheck.solver import solve
from tests.support import DATA, needs_shared


def grid(xs, ys, first=0):
    """The points and cells of a rectangle."""
    n = len(xs)
    corners = (first + i + n * j for j in range(len(ys) - 1) for i in range(n - 1))
    return [(x, y) for y in ys for x in xs], [(c, c + 1, c + n + 1, c + n) for c in corners]


QUARTERS = np.arange(5) / 4
SQUARE = Mesh(*grid(QUARTERS, QUARTERS))
# Two spans, with a wall under x = 0, 1 and 2.
SPANS = Mesh(
    *grid(np.arange(9) / 4, [0, 1]), curves={"walls": [(0, 9), (4, 13), (17, 8)], "a": [(0, 9)]}
)


def taken(plate):
    return [(s.kind, s.where, s.edges, s.length) for s in plate.supports]


def test_what_each_support_took_is_printed(cli):
    options = "triangular:2", "--load", 1, "--support", "simple:x<0.5", "--support", "free:x=0"
    assert (
        "support               clamped (the default) on 16 edges, length 2\n"
        "support               simple:x<0.5 on 8 edges, length 1\n"
        "support               free:x=0 on 8 edges, length 1\n"
    ) in cli("solve", *options).out
    found = cli("solve", *options, "--json")
    assert found.json["supports"][2] == {"kind": "free", "where": "x=0", "edges": 8, "length": 1}
    assert (found.json["warnings"], found.err) == ([], "")


def test_converge_tells_the_same_of_each_mesh(cli):
    found = cli("converge", "triangular", "--levels=2", "-k3", "--support=free:x<0.375", "--json")
    assert [s["length"] for s in found.json["supports"] if s["kind"] == "free"] == [1.5, 1.75]
    (warning,) = found.json["warnings"]
    assert warning.startswith("triangular:1: support") and warning in found.err


def test_a_curve_does_not_reach_across_a_joint():
    left, right = grid([0, 0.5, 1], [0, 0.5, 1]), grid([1.02, 1.5, 2], [0, 0.5, 1], first=9)
    curves = {"bearing": [(9, 12), (12, 15)]}
    mesh = Mesh(left[0] + right[0], left[1] + right[1], curves=curves)
    plate = solve(mesh, 4, load=1, supports=["free", "clamped:x=0", "clamped:bearing"])
    assert taken(plate)[-1] == ("clamped", "bearing", 2, 1)
    assert plate.probe(1, 0.5).reconstructed_deflection == pytest.approx(1 / 8)


def test_a_curve_follows_its_points_when_they_are_welded():
    points = [(0, 0), (1, 0), (1, 1), (0, 1), (1 + 1e-7, 0), (2, 0), (2, 1), (1, 1)]
    mesh = Mesh(points, [range(4), range(4, 8)], weld=1e-6, curves={"c": [(1, 4), (4, 5)]})
    assert taken(solve(mesh, supports="free:c"))[-1] == ("free", "c", 1, 1)


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("walls", r"'walls' leaves the boundary: it runs from \(1, 0\) to \(1, 1\)"),
        ("x=0 or x=1 or x=2", "its part 'x=1' matches no whole edge"),
        ("x=0 or x=2 or (x=1 and y=0.5)", r"its part '\(x=1 and y=0.5\)' matches no whole"),
        ("(x=0 or x=1 or x=2) and y>=0", "its part 'x=1' matches"),
        ("(y=0 and x<1) or (x=2 and (y=0 or y>0))", "its part 'y=0' matches"),
        ("a or b", "'b' is not a condition"),
        ("(x=0 or x=2", "parentheses"),
        ("(" * 40 + "x=0" + ")" * 40, "nesting"),
        (" and ".join(["(x=0 or x=2)"] * 10), "over 500 alternatives"),
    ],
)
def test_a_part_that_holds_nothing_is_refused(where, message):
    with pytest.raises(InputError, match=message):
        solve(SPANS, load=1, supports=["free", f"simple:{where}"])


@pytest.mark.parametrize("where", ["walls and x!=1", "a or x=2", "('a') or (walls, x>1)"])
def test_names_combine_with_conditions(where):
    plate = solve(SPANS, 4, load=1, supports=["free", f"simple:{where}"])
    assert (plate.largest_deflection.value, plate.warnings) == (pytest.approx(5 * 16 / 384), [])


@pytest.mark.parametrize(
    ("supports", "words"),
    [
        (["free:y=0 and x<0.45"], "ends at (0.25, 0) and leaves out its part of the boundary from"),
        (["free:y=0 and 0.2<x<0.8"], "ends at (0.25, 0) and (0.75, 0)"),
        (["free:y=0 and abs(x-0.375)>0.05"], "from (0.25, 0) to (0.5, 0)"),
        (["free:y=0.001*x"], "which misses it only narrowly"),
        (["simple:sin(2*pi*x)=0"], "also runs inside the plate, near (0.5, "),
        (["simple:x*(x-0.6)=0"], "also runs inside the plate, near (0.625, "),
        (["free:x=0", "simple"], "'free:x=0' has no effect"),
        (["free", "simple"], "'free' has no effect"),
    ],
)
def test_a_support_that_is_applied_in_part_is_warned_of(supports, words):
    mesh = SQUARE
    if "narrowly" in words:
        mesh = Mesh(*grid([0, 0.05, 0.1, 0.5, 1], QUARTERS))
    (warning,) = solve(mesh, supports=supports).warnings
    assert words in warning


@pytest.mark.parametrize(
    "supports",
    [
        ["free:x<0.5"],
        ["free:x>0", "clamped:x<=0"],
        ["clamped:x<0.45"],
        ["free:x<0.45", "simple:0.25<=x<=0.5"],
        ["free", "simple:x*(1-x)=0", "clamped:y*(1-y)=0"],
        ["simple:x*y=0"],
    ],
)
def test_a_support_that_is_applied_in_full_is_not(supports):
    assert solve(SQUARE, supports=supports).warnings == []


def test_a_crack_that_is_closed_is_told_by_each_command(cli, tmp_path):
    points, cells = grid([0, 1, 2], [0, 1, 2])
    cells[3] = (4, 9, 8, 7)
    lines = [f"v {x} {y} 0" for x, y in [*points, points[5]]]
    lines += ["f " + " ".join(str(v + 1) for v in cell) for cell in cells]
    (path := tmp_path / "crack.obj").write_text("\n".join(lines))
    words = "closed a crack of doubled nodes from (1, 1) to (2, 1)"
    for command in ("solve", "report"):
        outcome = cli(command, path, "-k3", "--json")
        assert outcome.err.count(words) == 1 and words in outcome.json["warnings"][0]
    assert words in load_mesh(path, weld=1e-9).warnings[0]


def test_parts_that_are_joined_are_told_unless_that_is_asked_for_or_every_cell_is_one():
    left, right = grid([0, 1], [0, 1, 2]), grid([1, 2], [0, 1, 2], first=6)
    parts = left[0] + right[0], left[1] + right[1]
    assert "along a seam from (1, 0) to (1, 2)" in Mesh(*parts).warnings[0]
    assert Mesh(*parts, weld=1e-9).warnings == ()
    loose = SQUARE.coordinates[np.ravel(SQUARE.cells)]
    assert Mesh(loose, np.arange(64).reshape(16, 4)).warnings == ()


@pytest.mark.parametrize(
    ("source", "degree", "data", "exact", "words"),
    [
        ("square", 3, {"load": 1}, 1.265319e-3, "the plate is only one cell"),
        ("square", 4, {"load": 1, "supports": "simple"}, 4.062353e-3, "only one cell"),
        ("square", 6, {"point_loads": "0.5,0.5,1"}, 5.612e-3, "reaches from the concentrated"),
        ("hexagonal:1", 3, {"load": 1}, 1.265319e-3, "the mesh is too coarse"),
        ("hexagonal:1", 4, {"load": 1}, 1.265319e-3, None),
        ("triangular:1", 3, {"point_loads": "0.5,0.5,1"}, 5.612e-3, None),
        ("square", 8, {"load": 1}, 1.265319e-3, None),
    ],
)
def test_a_mesh_is_called_coarse_when_its_answer_is_off(source, degree, data, exact, words):
    plate = solve(source, degree, **data)
    error = abs(plate.largest_deflection.value / exact - 1)
    if words:
        assert error > 0.05 and words in plate.warnings[0]
    else:
        assert error < 0.02 and plate.warnings == []


@pytest.mark.parametrize(
    ("rim", "whole"), [(["simple"], 4.062353e-3), ([], 1.265319e-3), (["simple", "free:y=1"], None)]
)
def test_a_quarter_model_is_the_whole_plate(rim, whole):
    data = {"load": 1, "poisson_ratio": 0.3}
    quarter = solve("hexagonal:1", 5, supports=[*rim, "symmetry:x=0 or y=0"], **data)
    if whole is None:
        plate = solve("triangular:1", 5, supports=["simple", "free:y=0 or y=1"], **data)
        whole = plate.probe(0.5, 0.5).reconstructed_deflection
    assert quarter.probe(0, 0).reconstructed_deflection == pytest.approx(16 * whole, rel=1e-4)


def test_a_line_of_symmetry_stops_a_turn_only_if_the_turn_would_tilt_it():
    half_beam = solve(SQUARE, load=1, supports=["free", "simple:x=0", "symmetry:x=1"])
    assert half_beam.largest_deflection.value == pytest.approx(5 * 16 / 384)
    for others, cause in ((["simple:x=0"], "can turn"), ([], "free or lines of symmetry")):
        with pytest.raises(InputError, match=cause):
            solve(SQUARE, load=1, supports=["free", *others, "symmetry:y=0"])


def test_a_force_on_a_line_of_symmetry_bends_the_plate():
    supports = "simple", "symmetry:x=0 or y=0"
    plate = solve("triangular:2", point_loads=[(0, 0, 1 / 4)], supports=supports)
    assert plate.largest_deflection.value == pytest.approx(4 * 0.0116008, rel=2e-3)


@needs_shared
def test_the_plates_in_the_reference_data(cli):
    folder = DATA / "as_meant"
    for row in csv.DictReader((folder / "expected.csv").read_text().splitlines()):
        outcome = cli("solve", folder / row["file"], *shlex.split(row["options"]), "--json")
        if row["or_said"] == "refusal":
            assert outcome.status == 2, row
        elif row["or_said"]:
            assert outcome.json["warnings"], row
        else:
            found = outcome.json["probes"][0]["reconstructed_deflection"]
            assert found == pytest.approx(float(row["deflection"]), rel=float(row["within"])), row
            assert outcome.json["warnings"] == [], row
