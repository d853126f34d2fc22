"""The scheme `eq:discrete` on a mesh."""

import os

import numpy as np

from ddrcheck.errors import InputError
from ddrcheck.formats.sources import load_mesh
from ddrcheck.geometry.mesh import Mesh
from ddrcheck.limits import MIN_DEGREE, checked_integer
from ddrcheck.solver.condensation import Condensed
from ddrcheck.solver.layout import Layout
from ddrcheck.solver.linear_system import solve_system
from ddrcheck.solver.material import Material
from ddrcheck.solver.monomials import AFFINE
from ddrcheck.solver.numbering import batches, shared_count
from ddrcheck.solver.parallel import parallel_map
from ddrcheck.solver.problem import Problem
from ddrcheck.solver.solution import PlateSolution

MAX_DEGREE = 12
MAX_UNKNOWNS = 6_000_000


def solve(
    mesh: Mesh | str | os.PathLike[str],
    degree: int = 3,
    *,
    solution: object = None,
    load: object = None,
    bending_modulus: float | str = 1,
    poisson_ratio: float | str = 0,
) -> PlateSolution:
    """Solve a clamped plate on a mesh, a mesh file or a family such as "kershaw:2".

    Give the exact `solution`, from which the data follow, or else the `load`: text, a number or a
    SymPy expression in x and y. With neither, the solution is the paper's sin(πx) sin(πy).
    """
    degree = checked_integer("degree k", degree, MIN_DEGREE, MAX_DEGREE)
    problem = Problem.checked(solution, load, Material.checked(bending_modulus, poisson_ratio))
    mesh = mesh if isinstance(mesh, Mesh) else load_mesh(mesh)
    layout, count, shared = Layout(degree, 3), len(mesh.cells), shared_count(mesh, degree)
    moments, deflections = shared + count * layout.interior, count * layout.deflections
    if moments + deflections > MAX_UNKNOWNS:
        raise InputError(
            f"{moments + deflections} unknowns are more than the limit of {MAX_UNKNOWNS}"
        )
    try:
        groups = batches(mesh, degree)
        condensed = parallel_map(lambda batch: Condensed(batch, degree, problem), groups)
        with np.errstate(all="ignore"):
            elements = (batch.take_elements() for batch in condensed)
            unknowns = solve_system(elements, shared, shared + AFFINE * count)
    except np.linalg.LinAlgError:
        raise InputError(
            "some cell is too thin, too small or too large for double precision"
        ) from None
    except MemoryError:
        raise InputError(
            f"there is not enough memory for {moments + deflections} unknowns"
        ) from None
    ends = np.cumsum([len(batch.cells) for batch in groups])
    affine = np.split(unknowns[shared:].reshape(count, AFFINE), ends[:-1])
    pairs = list(zip(condensed, affine, strict=True))
    recovered = parallel_map(lambda pair: pair[0].recover(unknowns, pair[1]), pairs)
    return PlateSolution(mesh, degree, recovered, moments, deflections)
