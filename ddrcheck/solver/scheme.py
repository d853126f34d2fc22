"""The scheme `eq:discrete` on a mesh."""

import os
from collections.abc import Iterable, Sequence

import numpy as np

from ddrcheck.formats.sources import as_mesh, load_source
from ddrcheck.geometry.families import SizeCheck
from ddrcheck.geometry.mesh import Mesh
from ddrcheck.runtime.errors import InputError
from ddrcheck.runtime.limits import MIN_DEGREE, checked_integer
from ddrcheck.solver.element.arrays import Floats
from ddrcheck.solver.element.layout import Layout
from ddrcheck.solver.linear.condensation import Condensed, Recovered
from ddrcheck.solver.linear.dissection import dissection
from ddrcheck.solver.linear.parallel import parallel_map
from ddrcheck.solver.linear.system import solve_system
from ddrcheck.solver.problem.assembly import PlateAssembly, unknown_counts
from ddrcheck.solver.problem.data import Problem
from ddrcheck.solver.problem.material import PlateMaterial
from ddrcheck.solver.results.solution import PlateSolution

MAX_SOLVER_DEGREE = 12
MAX_UNKNOWNS = 6_000_000


def solve(
    mesh: Mesh | str | os.PathLike[str],
    degree: int = 3,
    *,
    solution: object = None,
    load: object = None,
    bending_modulus: float | str = 1,
    poisson_ratio: float | str = 0,
    supports: Iterable[str] | str = (),
    point_loads: Iterable[Sequence[float | str] | str] = (),
) -> PlateSolution:
    """Solve a plate on a mesh, a mesh file or a family such as "kershaw:2".

    Give the exact `solution`, from which the data follow, or else the `load`: text, a number or a
    SymPy expression in x and y. `point_loads` are triples (x, y, P) that add to the load. With none
    of the three, the solution is the paper's sin(πx) sin(πy).

    Each of the `supports` is "KIND" or "KIND:WHERE", as in ["simple", "free:y=1"], and overrides
    those before it. Edges that none selects are clamped.
    """
    degree = checked_solver_degree(degree)
    material = PlateMaterial.checked(bending_modulus, poisson_ratio)
    problem = Problem.checked(solution, load, material, supports, point_loads)
    if not isinstance(mesh, Mesh):
        mesh = as_mesh(load_source(mesh, check_size=size_check(degree)), mesh)
    return solved(mesh, degree, problem)


def checked_solver_degree(degree: object) -> int:
    return checked_integer("degree k", degree, MIN_DEGREE, MAX_SOLVER_DEGREE)


def size_check(degree: int) -> SizeCheck:
    """Refuses a mesh by its counts alone, which is far quicker than building it."""
    layout = Layout(degree, 3)

    def check(cells: int, corners: int) -> None:
        # By Euler's formula. The boundary only adds to both.
        edges, vertices = corners // 2, corners // 2 - cells
        least = (
            cells * (layout.interior + layout.deflections) + edges * layout.per_edge + 3 * vertices
        )
        if least > MAX_UNKNOWNS:
            raise InputError(f"at least {least} unknowns are more than the limit of {MAX_UNKNOWNS}")

    return check


def checked_size(mesh: Mesh, degree: int) -> int:
    """The number of unknowns."""
    if (unknowns := sum(unknown_counts(mesh, degree))) > MAX_UNKNOWNS:
        raise InputError(f"{unknowns} unknowns are more than the limit of {MAX_UNKNOWNS}")
    return unknowns


def solved(mesh: Mesh, degree: int, problem: Problem) -> PlateSolution:
    unknowns = checked_size(mesh, degree)
    try:
        # Overflow is looked for in the results.
        with np.errstate(all="ignore"):
            assembly = PlateAssembly(mesh, degree, problem)
            return PlateSolution(assembly, _recovered(assembly))
    except np.linalg.LinAlgError:
        raise InputError(
            "some cell is too thin, too small or too large for double precision"
        ) from None
    except MemoryError:
        raise InputError(f"there is not enough memory for {unknowns} unknowns") from None


def _recovered(assembly: PlateAssembly) -> list[Recovered]:
    """Condense each cell, solve for what the cells share, and recover the rest."""
    condensed = parallel_map(lambda batch: Condensed(assembly, batch), assembly.batches)
    unknowns = shared_unknowns(assembly, condensed)
    return parallel_map(lambda batch: batch.recover(unknowns), condensed)


def shared_unknowns(assembly: PlateAssembly, condensed: Sequence[Condensed]) -> Floats:
    tree = dissection(assembly.batches, assembly.tiling.centers, assembly.shared)
    return solve_system([batch.elements for batch in condensed], tree)
