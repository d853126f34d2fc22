"""How much of a measured error is only rounding."""

from dataclasses import replace

import numpy as np
import sympy

from ddrcheck.formulas.expressions import X, Y
from ddrcheck.solver.problem.fields import Field
from ddrcheck.solver.results.solution import PlateSolution
from ddrcheck.solver.scheme import solved


def round_off(plate: PlateSolution) -> tuple[float, float]:
    """`error` and `reconstruction_error` for a solution that the scheme reproduces exactly.

    That is a polynomial of degree k + 1, with deflections and moments as large as the plate's.
    """
    problem = plate._assembly.problem
    points, n = plate.mesh.coordinates, plate.degree + 1
    (x, y), size = points.mean(axis=0), np.ptp(points, axis=0).max()
    curvature = abs(plate.largest_moment.value) / problem.material.bending_modulus
    s, t = (X - x) / size, (Y - y) / size
    bending = s**2 + s * t / 3 + (s + t / 2) ** n
    polynomial = (
        sympy.Float(abs(plate.largest_deflection.value)) + curvature * size**2 * bending / 2
    )
    twin = solved(plate.mesh, plate.degree, replace(problem, field=Field("polynomial", polynomial)))
    return twin.error or 0, twin.reconstruction_error or 0
