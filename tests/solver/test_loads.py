"""Point loads, and distributed loads that the cells do not resolve."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ddrcheck.formulas.expressions import FUNCTIONS, parse_expression
from ddrcheck.solver import solve
from ddrcheck.solver.problem.enclosures import enclosure
from ddrcheck.solver.problem.jets import partial_derivatives


def bell(x, y, width):
    return f"exp(-((x-{x})^2 + (y-{y})^2) / (2*{width}^2)) / (2*pi*{width}^2)"


def navier(load, point):
    """The simply supported square's deflection, for a force at `load`."""
    m = np.pi * np.arange(1, 400)
    x, y = (np.sin(m * a) * np.sin(m * b) for a, b in zip(load, point, strict=True))
    return 4 * x @ (m[:, None] ** 2 + m**2) ** -2.0 @ y


@pytest.mark.parametrize(
    "place",
    [(0.375, 0.5), (0.5625, 0.5), (0.41, 0.53), (0.502, 0.501)],
    ids=["vertex", "edge", "cell", "beside a vertex"],
)
def test_a_force_anywhere(cli, place):
    options = "--point-load", "{},{},4/2".format(*place), "--point-load", "0.75,0.25,-1"
    probes = "--probe", "{},{}".format(*place), "--probe", "0.2,0.7"
    outcome = cli("solve", "triangular:2", "--support", "simple", *options, *probes, "--json")
    for probe, tolerance in zip(outcome.json["probes"], (5e-3, 5e-4), strict=True):
        expected = 2 * navier(place, probe["point"]) - navier((0.75, 0.25), probe["point"])
        assert probe["reconstructed_deflection"] == pytest.approx(expected, rel=tolerance)
    assert outcome.json["error"] is None and outcome.err == ""


@pytest.mark.parametrize("x", [1, 1 + 1e-6])
def test_a_force_on_a_free_edge_obeys_reciprocity(x):
    """With the tip of a cantilever beam under a uniform load, which deflects by 1/8."""
    plate = solve("triangular:2", supports=["free", "clamped:x=0"], point_loads=[(x, 0.3, 1)])
    nodes, weights = np.polynomial.legendre.leggauss(8)
    values = [
        [plate.probe(a, b).reconstructed_deflection for a in (nodes + 1) / 2]
        for b in (nodes + 1) / 2
    ]
    assert weights @ values @ weights / 4 == pytest.approx(1 / 8, rel=1e-4)


def test_a_force_on_a_support_bends_nothing():
    plate = solve("triangular:1", point_loads=[(0.3, 0, 1)])
    assert plate.largest_deflection.value == 0 and "lies on a support" in plate.notes[0]


@pytest.mark.parametrize("bump", [(0.5, 0.5, 1e-3), (0.502, 0.501, 1e-4)])
def test_a_narrow_bell_is_a_force(bump):
    plate = solve("triangular:2", load=bell(*bump))
    assert plate.largest_deflection.value == pytest.approx(5.612e-3, rel=5e-3)
    assert plate.notes == []


@pytest.mark.parametrize(
    "narrow",
    [bell(0.41, 0.53, 1e-6), "max(0, sign(1e-4 - max(abs(x-0.41), abs(y-0.53)))) / 4e-8"],
    ids=["bell", "patch"],
)
def test_a_peak_that_no_sample_hits_is_found_on_top_of_a_smooth_load(narrow):
    found = solve("hexagonal:2", load=f"1 + x + {narrow}")
    expected = solve("hexagonal:2", load="1 + x", point_loads=[(0.41, 0.53, 1)])
    assert found.largest_deflection.value == pytest.approx(
        expected.largest_deflection.value, rel=1e-3
    )
    assert found.notes == []


def test_a_step_across_cells():
    """A cantilever beam, loaded beyond x = a."""
    a, supports = 0.3, ["free", "clamped:x=0"]
    plate = solve("hexagonal:2", load=f"max(0, sign(x - {a}))", supports=supports)
    expected = (3 - 4 * a**3 + a**4) / 24
    assert plate.probe(1, 0.5).reconstructed_deflection == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("option", "text", "warning"),
    [
        ("--load", "1/((x-0.5)^2 + (y-0.5)^2)", "integrated accurately near (0.5, 0.5)"),
        ("--load", "1/abs(x - 0.3)", "integrated accurately near (0.3, "),
        ("--solution", bell(0.41, 0.53, 1e-3), "does not resolve the solution"),
        ("--load", "1/sqrt((x-0.5)^2 + (y-0.5)^2)", ""),
        ("--load", "sin(x)/x", ""),
        ("--load", "max(0, x - 2)", ""),
    ],
)
def test_warnings(cli, option, text, warning):
    outcome = cli("solve", "triangular:2", option, text)
    assert outcome.status == 0 and warning in outcome.err and bool(outcome.err) == bool(warning)


FORMULAS = [f"{name}({', '.join(['x*y', 'x-y'][:n])})" for name, (_, n) in FUNCTIONS.items()]
FORMULAS += ["x^3", "(x-y)^2", "1/x", "x^-2", "x^y", "x^-0.5", "pi^x"]
PARSED = list(map(parse_expression, FORMULAS))


@given(corner=st.tuples(st.floats(-4, 4), st.floats(-4, 4)), size=st.sampled_from([0.01, 0.5, 3]))
def test_enclosures_hold_every_value(corner, size):
    low = np.array([corner]) + 1e-3
    points = low + size * np.random.default_rng(0).random((200, 2))
    for formula in PARSED:
        (least,), (greatest,) = enclosure(formula, low, low + size)
        values = partial_derivatives(formula, points, 0)
        assert not ((values < least) | (values > greatest)).any(), formula
