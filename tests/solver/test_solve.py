"""`ddrcheck solve` and `ddrcheck converge`."""

import csv
import math
import subprocess
import sys

import matplotlib.image
import meshio
import numpy as np
import pytest
import sympy

from ddrcheck import Mesh, load_mesh
from ddrcheck.formulas.expressions import parse_expression
from ddrcheck.solver import snapshot, solve
from ddrcheck.solver.element.operators import LocalOperators
from ddrcheck.solver.problem.jets import partial_derivatives
from ddrcheck.testing import assert_conforms, compare
from tests.planting import planted
from tests.support import DATA, ROOT, needs_shared

TABLE = DATA / "hardcore_errors.csv"
ROWS = list(csv.DictReader(TABLE.read_text().splitlines())) if TABLE.exists() else []
SMALL = [row for row in ROWS if int(row["dim_sigma"]) < 25_000] or [{}]
CLAMPED_CENTRE = 1.265319e-3


@pytest.mark.slow
@needs_shared
@pytest.mark.parametrize("row", SMALL, ids=lambda row: "-".join(list(row.values())[:5]))
def test_hardcores_errors(cli, row):
    names = "degree", "solution", "bending_modulus", "poisson_ratio"
    options = [f"--{name.replace('_', '-')}={row[name]}" for name in names]
    found = cli("solve", DATA / "meshes" / row["mesh"], *options, "--json").json
    assert found["h"] == pytest.approx(float(row["h"]), rel=1e-11)
    assert (found["cells"], found["dim_sigma"]) == (int(row["cells"]), int(row["dim_sigma"]))
    assert found["energy_error"] == pytest.approx(float(row["energy_error"]), rel=1e-5)


@needs_shared
def test_the_clamped_square_to_five_digits():
    plate = solve(DATA / "meshes" / "hexa1_2.typ2", 6, load=1, bending_modulus=4, poisson_ratio=0.3)
    assert plate.error is plate.energy_error is None
    assert plate.probe(0.5, 0.5).deflection == pytest.approx(CLAMPED_CENTRE / 4, rel=1e-5)


@needs_shared
@pytest.mark.parametrize("k", [3, 4, 5])
@pytest.mark.parametrize("name", ["Maze0.obj", "Star0.obj", "Ulike1.off", "annulus.msh"])
def test_polynomials_are_exact_on_non_convex_cells(name, k):
    solution = f"(x - y/2)^{k + 1} + x^{k}*y + x*y + 1"
    assert solve(DATA / "meshes" / name, k, solution=solution, poisson_ratio=0.3).error < 1e-7


def test_a_rotated_sliver_keeps_its_digits():
    vertices = [[0, 0], [0.8, 0.6], [0.8740000000000001, 0.668], [0.03400000000000001, 0.038]]
    comparison = compare(snapshot({"vertices": vertices, "degree": 5}), tolerance=1e-11)
    assert comparison.ok and sum(check.status == "pass" for check in comparison.checks) == 8


def test_the_hunt_would_catch_a_fault_in_the_solver(tmp_path):
    with (
        planted(LocalOperators.stabilisation, "h**3", "h**2"),
        pytest.raises(AssertionError) as caught,
    ):
        assert_conforms(snapshot, output=tmp_path)
    assert "edge_shear term of the stabilisation is multiplied by h_T^-1" in str(caught.value)


def test_probes_average_over_the_cells_that_touch(cli):
    options = "--solution", "x^2*y + 1", "--poisson-ratio", "1/4", "--bending-modulus", 2, "-k", 5
    points = "--probe", "0.5,0.5", "--probe", "0.1,0.05", "--probe=1,1"
    probes = cli("solve", "triangular:1", *options, *points, "--json").json["probes"]
    assert [probe["cells"] for probe in probes] == [8, 1, 2]
    for probe in probes:
        x, y = probe["point"]
        assert probe["deflection"] == pytest.approx(x * x * y + 1)
        assert probe["moment"] == pytest.approx([-4 * y, -3 * x, -y])


def test_files(cli, tmp_path):
    vtu, png = tmp_path / "plate.vtu", tmp_path / "plate.png"
    assert (
        cli("solve", "hexagonal:1", "-k", 4, "--solution", "x*y", "-o", vtu, "-o", png).status == 0
    )
    grid = meshio.read(vtu)
    assert sum(map(len, grid.cells)) == len(load_mesh("hexagonal:1").cells)
    assert grid.point_data["deflection"] == pytest.approx(
        grid.points[:, 0] * grid.points[:, 1], abs=1e-9
    )
    assert next(iter(grid.point_data)) == "reconstructed_deflection"
    assert grid.point_data["reconstructed_deflection"] == pytest.approx(
        grid.point_data["deflection"], abs=1e-9
    )
    assert grid.point_data["moment_xy"] == pytest.approx(-1)
    assert len(np.unique(matplotlib.image.imread(png).reshape(-1, 4), axis=0)) > 200


@pytest.mark.parametrize(("size", "modulus"), [(1e-6, 1e-9), (1e3, 1e12)])
def test_units_do_not_matter(size, modulus):
    unit = load_mesh("kershaw:2")
    plate = solve(Mesh(unit.coordinates * size, unit.cells), 4, load=1, bending_modulus=modulus)
    expected = solve(unit, 4, load=1).probe(0.3, 0.4).deflection * size**4 / modulus
    assert plate.probe(0.3 * size, 0.4 * size).deflection == pytest.approx(
        expected, rel=1e-8, abs=0
    )


def test_a_degenerate_cell_gets_a_warning(cli, tmp_path):
    (tmp_path / "v.csv").write_text("0,0\n1,0\n0.001,0.001\n0,1\n")
    assert "cell 0 is far from shape-regular" in cli("solve", tmp_path / "v.csv", "-k", 5).err
    assert cli("solve", "kershaw:2", "-k", 5).err == ""


def test_a_zero_load_gives_zero():
    assert solve("triangular:1", load=0).probe(0.5, 0.5).deflection == 0


def test_converge(cli, tmp_path):
    outcome = cli(
        "converge", "triangular", "--levels", 3, "-k", "3,4", "-o", tmp_path / "p.svg", "--json"
    )
    for result in outcome.json["results"]:
        assert result["h"] == pytest.approx([math.sqrt(2) / n for n in (4, 8, 16)])
        assert result["rates"] == pytest.approx([result["degree"]] * 2, abs=0.2)
        assert result["reconstruction_rates"] == pytest.approx([result["degree"] + 2] * 2, abs=0.3)
        assert result["round_off"] == result["reconstruction_round_off"] == [False, False]
    assert "triangular" in (tmp_path / "p.svg").read_text()
    same = cli("converge", "kershaw:1", "kershaw:1", "-k", 3, "--json").json["results"]
    assert same[0]["rates"] == [None]


@pytest.mark.parametrize(
    ("solution", "marks"), [("x^4 + y", 2), ("1e9 + x", 2), ("0", 2), ("1e-30 * sin(9*x)", 0)]
)
def test_converge_marks_rates_that_are_round_off(cli, solution, marks):
    options = "--levels", 2, "-k", 3, "--solution", solution, "--support", "free:y=1"
    assert cli("converge", "hexagonal", *options).out.count("round-off") == marks


@pytest.mark.parametrize(
    "options",
    [["-k", "3..13"], ["--poisson-ratio", "2"], ["--solution", "z"], ["--support", "free:y=2"]],
)
def test_converge_refuses_before_any_work(cli, monkeypatch, options):
    monkeypatch.delattr(LocalOperators, "__init__")
    assert cli("converge", "kershaw", *options).status == 2


def test_the_largest_values_are_found_between_the_vertices(cli):
    """The moment is a pure twist, which no diagonal component shows."""
    plate = solve("kershaw:1", solution="(x - 0.3)^2 + (y - 0.61)^2 - 2")
    assert plate.largest_deflection.value == pytest.approx(-2)
    assert plate.largest_deflection.point == pytest.approx((0.3, 0.61), abs=1e-5)
    assert abs(solve("kershaw:1", solution="3*x*y").largest_moment.value) == pytest.approx(3)
    lines = cli("solve", "triangular:2", "--load", 1, "-k", 5, "--probe", "1/2,max(0,0.5)").out
    assert "largest_deflection    0.001265319 at (0.5, 0.5)" in lines
    assert "at (0.5, 0.5): deflection 0.001265319 (u_h " in lines


def test_a_uniform_load_does_not_wait_for_sympy():
    program = "import sys, ddrcheck.solver as s; s.solve('square', load=1); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, text=True).split()
    assert "scipy" in modules and "sympy" not in modules


def test_other_commands_take_constant_expressions_too(cli, tmp_path):
    cli("export", "triangle", "-k", 3, "-o", path := tmp_path / "s.json")
    assert cli("compare", path, "--tol", "2^-30").status == 0
    assert "below 1, not 2.0" in cli("compare", path, "--tol", "sqrt(4)").err
    outcome = cli("mesh", "square", "--weld", "2*x")
    assert outcome.status == 2 and "'--weld': '2*x' is not a constant" in outcome.err


def test_numbers_may_be_constant_expressions(cli):
    def centre(modulus, ratio):
        options = "--bending-modulus", modulus, "--poisson-ratio", ratio, "--json"
        return cli("solve", "triangular:1", "--load", 1, *options).json["largest_deflection"]

    found = centre("210e9*0.01^3/(12*(1-0.3^2))", "sin(pi/6)")
    assert found["value"] == pytest.approx(centre(210e3 / 10.92, "5d-1")["value"], rel=1e-12)


@pytest.mark.parametrize(
    "text",
    [
        "exp(x*y) / (2 + sin(x))",
        "sqrt(1 + x^2)^y",
        "atan2(y, 1 + x) - log(2 + y)^3",
        "tanh(x) * asin(y/2)",
    ],
)
def test_derivatives_match_sympys(text):
    x, y = sympy.symbols("x y")
    expression = parse_expression(text)
    expected = [
        float(expression.doit().diff(x, 4 - j, y, j).subs({x: 0.3, y: 0.7})) for j in range(5)
    ]
    assert partial_derivatives(expression, np.array([0.3, 0.7]), 4) == pytest.approx(
        expected, abs=1e-11
    )


@pytest.mark.parametrize(
    ("text", "value"),
    [("2^3^2", 512), ("-2**2", -4), ("2^-1", 0.5), ("1e-1 + .9", 1), ("6/2*3", 9), ("cos(π)", -1)],
)
def test_precedence(text, value):
    assert parse_expression(text).doit() == sympy.Rational(value)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--solution", "__import__('os').system('touch hacked')"], "column 1"),
        (["--solution", "x.real"], "column 2"),
        (["--solution", "z"], "one of the names"),
        (["--solution", "9^9^9^9"], "expression"),
        (["--solution", "abs(x)"], "not differentiable"),
        (["--solution", "sqrt(x)"], "not a finite real number at"),
        (["--load", "1", "--solution", "x"], "not both"),
        (["--load", "1e300", "--bending-modulus", "1e-300"], "double precision"),
        (["--poisson-ratio", "1"], "below 1"),
        (["--poisson-ratio", "nan"], "not a finite number"),
        (["--bending-modulus", "0"], "positive"),
        (["--bending-modulus", "2*x"], "not a constant"),
        (["--bending-modulus", "1/(1-1)"], "division by zero"),
        (["--bending-modulus", "exp(400)^2"], "too large"),
        (["--point-load", "0.5,0.5"], "expected three numbers"),
        (["--point-load", "2,0.5,1"], "outside the plate"),
        (["--point-load", "0.5,0.5,1", "--solution", "x"], "not both"),
        (["--probe", "2,2"], "outside the plate"),
        (["--probe", "0.5"], "expected X,Y"),
        (["-k", "13"], "limit of 12"),
        (["-o", "plate.txt"], ".vtu or .png"),
    ],
)
def test_bad_input(cli, tmp_path, monkeypatch, options, message):
    monkeypatch.chdir(tmp_path)
    outcome = cli("solve", "triangular:1", *options)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert message in outcome.err and not any(tmp_path.iterdir())
