"""The factorisation, and what takes over when it fails."""

import numpy as np
import pytest

from ddrcheck import InputError, Mesh, load_mesh
from ddrcheck.solver import solve
from ddrcheck.solver.linear import dissection, multifrontal
from ddrcheck.solver.linear import system as linear_system
from ddrcheck.solver.linear.condensation import Condensed
from ddrcheck.solver.problem.assembly import PlateAssembly
from ddrcheck.solver.problem.data import Problem
from ddrcheck.solver.problem.material import PlateMaterial
from tests.planting import planted


def one_pass(mesh, degree, *supports):
    """The factors' error with no refinement, against pivoted SuperLU."""
    assembly = PlateAssembly(
        mesh, degree, Problem.checked(None, 1, PlateMaterial(1, 0.3), supports)
    )
    elements = [Condensed(assembly, batch).elements for batch in assembly.batches]
    tree = dissection.dissection(assembly.batches, assembly.tiling.centers, assembly.shared)
    with np.errstate(divide="ignore"):
        system, factors = linear_system._System(elements), multifrontal.Factors(elements, tree)
    expected = system.refined(system.pivoted()) / system.scales
    error = np.abs(factors.solve(system.right) / system.scales - expected).max()
    return error / np.abs(expected).max()


def without(cells):
    grid = load_mesh("kershaw:2")
    return Mesh(grid.points, [cell for i, cell in enumerate(grid.cells) if i not in cells])


@pytest.mark.parametrize("leaf", [1, 200])
@pytest.mark.parametrize(
    ("mesh", "supports"),
    [
        (load_mesh("l_shape"), ["simple"]),
        (load_mesh("hexagonal:2"), ["free", "clamped:x=0"]),
        (load_mesh("locally-refined:1"), ["simple"]),
        (without(range(32, 40)), []),
        (without([i for i in range(64) if (i + i // 8) % 2]), []),
        (without([i for i in range(8, 64) if i % 2]), ["free:y>0"]),
    ],
    ids=["one cell", "cantilever", "hanging nodes", "two pieces", "chequerboard", "comb"],
)
def test_the_factors_solve_the_system_in_one_pass(mesh, supports, leaf, monkeypatch):
    monkeypatch.setattr(dissection, "_LEAF", leaf)
    assert one_pass(mesh, 4, *supports) < 1e-6


def test_refinement_would_hide_what_one_pass_shows():
    with planted(multifrontal._added_in_blocks, "+= part[", "+= 1.0001 * part["):
        assert one_pass(load_mesh("hexagonal:2"), 4) > 1e-6


def test_pivoting_takes_over_when_refinement_fails(monkeypatch):
    expected = solve("kershaw:1").error
    monkeypatch.setattr(multifrontal.Factors, "solve", lambda self, right: 0.1 * right)
    assert solve("kershaw:1").error == pytest.approx(expected, rel=1e-9)
    monkeypatch.setattr(linear_system._System, "pivoted", lambda self: np.copy)
    with pytest.raises(InputError, match="singular"):
        solve("kershaw:1")
