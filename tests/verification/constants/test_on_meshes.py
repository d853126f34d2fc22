"""The worst cell, and the global constants against closed forms, HArDCore and the solver."""

import csv
import json
import math
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest

from ddrcheck import Mesh, load_mesh
from ddrcheck.complexes import named
from ddrcheck.geometry.shapes import similarity_key
from ddrcheck.solver.problem.data import Problem
from ddrcheck.solver.problem.material import PlateMaterial
from ddrcheck.verification.constants import singular, survey
from ddrcheck.verification.constants.assembled import AssembledComplex
from ddrcheck.verification.constants.cells import measure_cell
from ddrcheck.verification.constants.listing import constants_of
from properties import test_constants as properties
from properties.plates.dense_scheme import DenseScheme
from tests.planting import planted
from tests.support import DATA, ROOT, needs_shared

QUICK = "--digits", 6, "-j", 1
FAVOURING = """
from ddrcheck.complexes import de_rham
from ddrcheck.define import *

class Grad(de_rham.Grad):
    @stabilises("scalar_product", potential="scalar_potential")
    def scalar_stabilisation(q, T):
        jumps = [(E, q.scalar_potential - q.edge_trace[E]) for E in T.edges]
        return sum({} for E, jump in jumps)

COMPLEX = variant(de_rham.COMPLEX, "mine", sequence=[Grad, "gradient", de_rham.Rot, "rot"])
"""


def surveyed(name, mesh, k, **parameters):
    complex = named(name)
    chosen = survey.ConstantSurvey(complex, 3, [constants_of(complex)[0].name], parameters)
    return next(chosen.of([(mesh, k)])).whole


def grid(xs, ys, without=()):
    places = [(i, j) for i in range(len(xs) - 1) for j in range(len(ys) - 1)]
    corners, n = ((0, 0), (1, 0), (1, 1), (0, 1)), len(ys)
    cells = [[(i + a) * n + j + b for a, b in corners] for i, j in places if (i, j) not in without]
    return Mesh([(x, y) for x in xs for y in ys], cells)


def saved(tmp_path, mesh):
    lines = [f"v {float(x)!r} {float(y)!r} 0" for x, y in mesh.points]
    lines += ["f " + " ".join(str(i + 1) for i in cell) for cell in mesh.cells]
    (path := tmp_path / "mesh.obj").write_text("\n".join(lines))
    return path


def test_similar_loops_and_no_others_share_a_key():
    loop = [(Fraction(x), Fraction(y)) for x, y in [(0, 0), (7, 1), (9, 6), (4, 5), (1, 8)]]
    turned = [(3 * x - y + 5, x + 3 * y) for x, y in loop[2:] + loop[:2]]
    mirrored = [(y, x) for x, y in loop[::-1]]
    assert similarity_key(loop) == similarity_key(turned) == similarity_key(mirrored)
    assert similarity_key(loop) != similarity_key([(x, y + y / 10**30) for x, y in loop])


def test_the_worst_cell_has_the_number_in_its_file_and_the_value_that_it_has_alone(cli, tmp_path):
    """Doubles cannot tell the last two cells apart."""
    mesh = load_mesh(path := saved(tmp_path, grid([0, 1, 2, 2.5, 3 - 2**-51], [0, 1])))
    (found,) = cli("constants", path, "-k", 3, "--local", "--json", "-j", 1).json["results"]
    assert (found["cells"], found["shapes"]) == (4, 3) and "least_singular_values" not in found
    assert found["worst_cells"]["norm_ratio"] == [mesh.cell_numbers[3]] * 2
    (tmp_path / "p.json").write_text(json.dumps(mesh.polygon(3).as_dict()))
    (alone,) = cli("constants", tmp_path / "p.json", "-k", 3, "--json").json["results"]
    assert alone["enclosures"]["norm_ratio"] == found["enclosures"]["norm_ratio"]


def test_ties_that_were_not_proved_are_counted():
    mesh = grid([n + Fraction(n * n, 10**12) for n in range(10)], [0, 1])
    (found,) = survey.ConstantSurvey(named("de_rham"), 3, ["rot_poincare"]).of([(mesh, 0)])
    assert list(found.ties.values()) == [3]


@pytest.mark.parametrize(
    ("term", "shapes"),
    [
        ("E.length * E.square(jump)", 1),
        ("E.length**3 * E.square(jump)", 3),
        ("E.length * (E.square(jump) + E.square(jump * [*E.t][0]))", 2),
    ],
)
def test_only_what_a_definition_cannot_tell_apart_is_done_once(cli, tmp_path, term, shapes):
    (tmp_path / "mine.py").write_text(FAVOURING.format(term))
    points = [(0, 0), (2, 0), (2, 1), (0, 1), (3, 0), (4, 0), (4, 2), (3, 2)]
    points += [(5, 0), (9, 0), (9, 2), (5, 2)]
    path = saved(tmp_path, Mesh(points, np.arange(12).reshape(3, 4)))
    options = "-k", 0, "--complex", tmp_path / "mine.py", "--json", *QUICK
    assert cli("constants", path, *options).json["results"][0]["shapes"] == shapes


def test_spawned_workers_give_the_same_for_a_complex_in_a_file(cli):
    start = (
        "import multiprocessing as m, sys; m.set_start_method('spawn'); import ddrcheck.cli as c"
    )
    complex = ROOT / "tests" / "define" / "complexes" / "darcy.py"
    arguments = ["constants", "hexagonal:1", "dart", "-k", "1", "--complex", complex, "--json"]
    command = [sys.executable, "-c", f"{start}; c.main(sys.argv[1:])", *arguments, "-j", "2"]
    data = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert data == cli(*arguments, "-j", 1).json and not data["warnings"]


def test_every_kind_of_output(cli, tmp_path):
    paths = [tmp_path / f"c.{end}" for end in ("csv", "json", "md", "tex", "txt", "svg")]
    options = "-k", 0, "--complex", "de-rham", "--constant", "rot_poincare", *QUICK
    outputs = (word for path in paths for word in ("-o", path))
    printed = cli("constants", "hexagonal:1", "dart", *options, *outputs).out
    found = json.loads(paths[1].read_text())["results"][0]
    row = next(csv.DictReader(paths[0].read_text().splitlines()))
    assert [row["low"], row["high"]] == found["enclosures"]["rot_poincare"]
    assert int(row["cell"]) == found["worst_cells"]["rot_poincare"]
    assert f"cell {row['cell']}" in paths[-1].read_text("utf-8") and "(measured)" in printed
    assert all(found["rot_poincare"] in path.read_text("utf-8") for path in paths[:-1])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("square -o c.xls", "the extension must be one of"),
        ("-o c.png", "panels are more than the limit"),
        ("square --constant nope", "there are norm_ratio.min, "),
        ("square --poisson-ratio 1", "below 1"),
        ("square --bending-modulus 2 --complex de-rham", "no scheme"),
        ("triangular:5 -k 24", "--local leaves those out"),
        ("square --seed 1", "need --worst"),
        ("square --worst", "takes no source"),
        ("--worst --constant norm_ratio", "one --constant"),
        ("--worst -k 3,4", "one degree"),
        ("--worst --regularity nan", "at least 1e-4"),
        ("--worst --regularity 0.45 --starts 1 --vertices 3", "no polygon of that regularity"),
    ],
)
def test_bad_input(cli, arguments, message):
    outcome = cli("constants", *arguments.split(), "-j", 1)
    assert outcome.status == 2 and message in outcome.err


@pytest.mark.slow
@needs_shared
@pytest.mark.parametrize("number", range(4))
def test_lemma_11_against_hardcore(number):
    row = list(csv.DictReader((DATA / "inf_sup.csv").read_text().splitlines()))[number]
    mesh, law = load_mesh(DATA / "meshes" / row["mesh"]), {"bending_modulus": 1, "poisson_ratio": 0}
    found = surveyed("plates", mesh, int(row["degree"]), **law).least_singular_values
    assert found["div_div"] == pytest.approx(float(row["inf_sup"]), rel=1e-8)


def test_de_rham_tends_to_the_eigenvalues_of_the_laplacian():
    found = surveyed("de_rham", load_mesh("hexagonal:2"), 2).least_singular_values
    assert found == pytest.approx({"gradient": math.pi, "rot": 2**0.5 * math.pi}, rel=1e-5)


@pytest.mark.parametrize(("modulus", "ratio"), [(1, 0), (1e-4, 0.3), (0.025, 0.3), (1e3, 0.9)])
def test_lemmas_5_and_11_against_the_solver(modulus, ratio):
    """The solver shares no operator with the reference."""
    mesh = load_mesh("hexagonal:1")
    dense = DenseScheme(mesh, 3, Problem.checked(None, None, PlateMaterial(modulus, ratio)))
    found = surveyed("plates", mesh, 3, bending_modulus=modulus, poisson_ratio=ratio)
    expected = [np.linalg.svd(m, compute_uv=False)[-1] for m in (dense.b, dense.system)]
    values = [found.least_singular_values["div_div"], found.scheme["inf_sup"]]
    gamma = (modulus**2 * (1 + 1 / (modulus * (1 - ratio)) ** 2) ** 2 + 1) ** -0.5
    assert [*values, found.scheme["gamma"]] == pytest.approx([*expected, gamma], rel=1e-7)


FRAME = grid([0, 1, 3, 4], [0, 2, 3, 5], without=[(1, 1)])
PIECES = grid(range(6), [0, 1], without=[(1, 0), (3, 0)])


@pytest.mark.parametrize("mesh", [FRAME, PIECES, grid([0, 1], [0, 1])])
@pytest.mark.parametrize(("name", "k"), [("plates", 3), ("de_rham", 0), ("rot_rot", 1)])
def test_against_a_dense_decomposition_with_holes_and_pieces(mesh, name, k):
    complex = named(name)
    found = surveyed(name, mesh, k, **(complex.scheme.parameters if complex.scheme else {}))
    polygons = map(mesh.polygon, range(len(mesh.cells)))
    cells = [measure_cell(complex, polygon, k, (), True).matrices for polygon in polygons]
    whole = AssembledComplex(complex, mesh, k, cells)
    roots = [np.linalg.qr(whole.root(space).toarray(), "r") for space in complex.space_names]
    for operator, source, target in zip(complex.sequence, roots, roots[1:], strict=False):
        matrix = target @ whole.operator(operator).toarray() @ np.linalg.inv(source)
        values, rank = np.linalg.svd(matrix)[1], len(source) - found.kernels[operator]
        assert found.least_singular_values[operator] == pytest.approx(values[rank - 1], rel=1e-7)
        assert values[rank:].max(initial=0) < 1e-9 and not found.warnings


def test_a_tiny_singular_value_is_not_taken_for_the_kernel():
    """Two unit squares, and a neck of width w and length 1: the eigenvalue is about 2w."""
    values = []
    for width in (Fraction(1, 10**6), Fraction(1, 10**10)):
        points = [(0, 0), (1, 0), (2, 0), (3, 0), (3, 1), (2, 1), (2, width), (1, width)]
        mesh = Mesh([*points, (1, 1), (0, 1)], [[0, 1, 7, 8, 9], [1, 2, 6, 7], [2, 3, 4, 5, 6]])
        values.append(surveyed("de_rham", mesh, 0).least_singular_values["gradient"])
    assert values == pytest.approx([2e-6**0.5, 2e-10**0.5], rel=1e-3)


@pytest.mark.parametrize("setting", [("_MOST_STEPS", 1), ("_LARGEST_BLOCK", 1)])
def test_what_is_not_resolved_is_said_and_not_given(monkeypatch, setting):
    monkeypatch.setattr(singular, *setting)
    found = surveyed("de_rham", FRAME, 1)
    assert found.least_singular_values == {"gradient": None, "rot": None}
    assert ["was not measured" in warning for warning in found.warnings] == [True, True]


def test_a_wrong_rank_gives_no_value():
    with planted(singular._least, "root.shape[1] - rank", "root.shape[1] - rank + 1"):
        assert surveyed("de_rham", FRAME, 1).least_singular_values["rot"] is None


@pytest.mark.parametrize(
    ("test", "arguments", "fault"),
    [
        (
            properties.test_an_enclosure_is_narrow_and_holds_the_constant,
            (FRAME.polygon(0), 5),
            (survey.proved_constants.__globals__["_proved"], "ROUND_CEILING", "ROUND_FLOOR"),
        ),
        (
            properties.test_the_worst_cell_is_the_worst_of_all_taken_one_by_one,
            (FRAME,),
            (survey.ConstantSurvey._mesh, "np.argmax", "np.argmin"),
        ),
        (
            properties.test_singular_values_scale_with_the_mesh_however_it_is_numbered,
            (FRAME, 2),
            (AssembledComplex.operator, "** -float(", "** float("),
        ),
    ],
)
def test_each_property_fails_on_its_fault(test, arguments, fault):
    test.hypothesis.inner_test(named("de_rham"), *arguments)
    with planted(*fault), pytest.raises(AssertionError):
        test.hypothesis.inner_test(named("de_rham"), *arguments)
