"""Plates whose deflection is known."""

import csv
import math

import pytest

from ddrcheck import load_mesh
from ddrcheck.solver import solve
from ddrcheck.solver.problem import assembly
from ddrcheck.solver.problem.conditions import Conditions
from reports.plates import CASES, MORLEY, morley
from tests.planting import planted
from tests.support import DATA, needs_shared

CANTILEVER, CLAMPED_FORCE = CASES[4], CASES[6]


def tolerance(case):
    return 5e-3 if case.load != "uniform" else 1e-3 if case is CANTILEVER else 1e-4


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case.sides}-{case.load}")
@pytest.mark.parametrize("family", ["triangular", "hexagonal"])
def test_the_square(family, case):
    mesh = load_mesh(f"{family}:2")
    probe, turned = case.probe(mesh, 4), case.probe(mesh, 4, math.radians(30), 6)
    assert probe.reconstructed_deflection == pytest.approx(case.deflection, rel=tolerance(case))
    assert turned.reconstructed_deflection == pytest.approx(case.deflection, rel=tolerance(case))
    assert case.moment is None or probe.moment[0] == pytest.approx(case.moment, rel=1e-4)


@needs_shared
def test_the_cases_are_those_of_the_reference_table():
    with (DATA / "plate_benchmarks.csv").open(encoding="utf-8") as file:
        for row, case in zip(csv.DictReader(file), CASES, strict=True):
            sides = "".join(row[side][0].upper() for side in ("left", "bottom", "right", "top"))
            assert (sides, float(row["deflection"])) == (case.sides, case.deflection)


def test_the_reconstruction_mends_the_centre_of_the_clamped_square():
    probe = solve("triangular:3", 3, load=1).probe(0.5, 0.5)
    assert probe.reconstructed_deflection == pytest.approx(CASES[3].deflection, rel=1e-6)
    assert probe.deflection / CASES[3].deflection - 1 == pytest.approx(1e-2, rel=0.5)


def test_a_free_side_in_four_decimals_is_not_held_by_its_kinks():
    def error():
        found = CANTILEVER.probe(load_mesh("triangular:3"), 3, 0.5, 4).reconstructed_deflection
        return abs(found / CANTILEVER.deflection - 1)

    assert error() < 1e-3
    with planted(Conditions.subspace, "(2 * end - 1) *", "0 *"):
        assert error() > 1e-3


@pytest.mark.parametrize(
    "fault",
    [("* is_concentrated[:, None]", "* 0"), None],
    ids=["no particular moment", "no relaxation"],
)
def test_a_force_at_the_lowest_degree_needs_both_remedies(fault, monkeypatch):
    def error():
        found = CLAMPED_FORCE.probe(load_mesh("triangular:2"), 3).reconstructed_deflection
        return abs(found / CLAMPED_FORCE.deflection - 1)

    assert error() < 5e-3
    if fault:
        with planted(assembly.PlateAssembly._load, *fault):
            assert error() > 0.05
    else:
        monkeypatch.setattr(assembly, "_RELAXATION", 1)
        assert error() > 1


def test_morleys_plate_needs_a_graded_mesh():
    assert abs(morley(2, 4)[1] / MORLEY - 1) > 0.02
    assert morley(2, 4, 20)[1] == pytest.approx(MORLEY, rel=3e-3)
