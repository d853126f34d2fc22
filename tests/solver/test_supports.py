"""`--support`."""

import matplotlib.image
import numpy as np
import pytest

from ddrcheck import InputError, Mesh, load_mesh
from ddrcheck.solver import solve
from ddrcheck.solver.domain.numbering import batches
from ddrcheck.solver.domain.tiling import Tiling
from ddrcheck.solver.problem.supports import FREE, Boundary, Support


def free_edges(mesh, *supports):
    boundary = Boundary(mesh, Tiling(batches(mesh, 3)), list(map(Support.parsed, supports)))
    return np.count_nonzero(boundary.kinds == FREE)


def disc(n):
    angles = 2 * np.pi * np.arange(n) / n
    rim = np.c_[np.cos(angles), np.sin(angles)]
    inner = [(2 * n, i, (i + 1) % n) for i in range(n)]
    outer = [(i, n + i, n + (i + 1) % n, (i + 1) % n) for i in range(n)]
    return Mesh(np.round([*rim / 2, *rim, (0, 0)], 6), inner + outer)


@pytest.mark.parametrize(
    ("where", "count"),
    [
        ("y=1", 4),
        (" y == 2/2 ", 4),
        ("x<0.5", 8),
        ("x<0.6", 8),
        ("(x=0 or y=1) and (x>0.5 or y<0.5)", 4),
        ("((y=0)) OR (x+1)*2=(4)", 8),
        ("x>0", 12),
        ("x≥0.25", 10),
        ("x!=0", 12),
        ("0.25<x<0.75", 4),
        ("y=0 and x<=0.5", 2),
        ("y=0, max(x, 0.1)<=0.5", 2),
        ("x=0 or y=1 & x>0.5", 6),
        ("x*(1-x)=0", 8),
        ("abs(x-1)=0", 4),
        ("sqrt(x)=0", 4),
        ("y=1.00001", 4),
    ],
)
def test_a_condition_selects_whole_edges(where, count):
    assert free_edges(load_mesh("triangular:1"), f"free:{where}") == count


def test_an_equation_does_not_select_an_edge_that_only_ends_on_it():
    assert free_edges(load_mesh("square"), "free:x*(1-x)=0") == 2


def test_the_two_sides_of_a_thin_strip_are_told_apart():
    strip = Mesh([(0, 0), (1, 0), (1, 1e-5), (0, 1e-5)], [range(4)])
    assert free_edges(strip, "free:y=0") == 1


def test_later_supports_override_earlier_ones():
    mesh = load_mesh("triangular:1")
    assert free_edges(mesh, "free", "clamped:x=0") == 12
    assert free_edges(mesh, "free:x=0", "Simple") == 0


def test_a_simply_supported_disc_in_rounded_coordinates():
    plate = solve(disc(96), load=1, poisson_ratio=0.3, supports="simple:x^2 + y^2 = 1")
    assert plate.largest_deflection.value == pytest.approx(5.3 / 1.3 / 64, rel=5e-3)


def test_a_cantilever_without_poissons_effect_is_a_beam(cli):
    options = "--load", 1, "--support", "free", "--support", "clamped:x=0", "--probe", "1,0.3"
    found = cli("solve", "hexagonal:1", *options, "--json").json
    assert found["probes"][0]["reconstructed_deflection"] == pytest.approx(1 / 8)
    deflection, moment = found["largest_deflection"], found["largest_moment"]
    assert (deflection["value"], deflection["point"][0]) == pytest.approx((1 / 8, 1))
    assert (moment["value"], moment["point"][0]) == pytest.approx((-1 / 2, 0))


def test_a_force_on_a_free_corner_twists_the_plate_uniformly():
    supports = "free", "simple:x=0 or y=0"
    plate = solve("hexagonal:3", supports=supports, point_loads=[(1, 1, 1)], poisson_ratio=0.3)
    probe = plate.probe(0.5, 0.4)
    assert probe.reconstructed_deflection == pytest.approx(0.2 / 1.4, rel=1e-4)
    assert probe.moment == pytest.approx([0, -0.5, 0], abs=1e-3)


def test_each_piece_must_be_held():
    points = [(0, 0), (1, 0), (0, 1), (2, 0), (3, 0), (2, 1)]
    with pytest.raises(InputError, match="piece of the plate with cell 1 is not held"):
        solve(Mesh(points, [(0, 1, 2), (3, 4, 5)]), load=1, supports="free:x>1.5")


def test_a_slanted_hinge_in_rounded_coordinates_does_not_hold():
    square = load_mesh("triangular:2")
    turned = Mesh(np.round(square.coordinates @ [[0.6, 0.8], [-0.8, 0.6]] / 3, 5), square.cells)
    with pytest.raises(InputError, match="can turn about"):
        solve(turned, load=1, supports=["free", "simple:0.6*y = 0.8*x"])


@pytest.mark.parametrize("command", [["solve", "triangular:1"], ["converge", "triangular"]])
@pytest.mark.parametrize(
    ("supports", "message"),
    [
        (["pinned"], "KIND clamped, simple, free"),
        (["free:"], "expected KIND"),
        (["free:y=2"], "support 'free:y=2': it matches no whole edge"),
        (["free:y=0.999"], "matches no whole edge"),
        (["free:y=0.5"], "matches no whole edge"),
        (["free:top"], "is not a condition"),
        (["free:z=1"], "one of the names"),
        (["free:y=1 and"], "is not a condition"),
        (["free"], "not held: all its edges are free"),
        (["free", "simple:y=0"], "not held: it can turn"),
    ],
)
def test_bad_supports(cli, command, supports, message):
    outcome = cli(*command, *(f"--support={support}" for support in supports))
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert message in outcome.err


def test_the_picture_shows_the_supports(tmp_path):
    solve("triangular:1", load=1, supports="simple:x=0").write_png(tmp_path / "p.png")
    red, green, _, _ = matplotlib.image.imread(tmp_path / "p.png").T
    assert ((red > 0.8) & (green < 0.2)).sum(axis=1).max() > 400
