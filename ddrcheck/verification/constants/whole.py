"""The constants of a whole mesh, measured in doubles. Only the ranks are exact."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np
from threadpoolctl import threadpool_limits

from ddrcheck.algebra.matrices.matrix import rational
from ddrcheck.discrete.interface import Complex, MaterialLaw
from ddrcheck.discrete.verdict import Failure
from ddrcheck.geometry.mesh import Mesh
from ddrcheck.runtime.workers import Mapper
from ddrcheck.verification.constants.cells import Doubles
from ddrcheck.verification.gluing.glued import glue


@dataclass
class GlobalConstants:
    """None stands for what was not measured, and one of the `warnings` then says why."""

    least_singular_values: dict[str, float | None]
    kernels: dict[str, int] = field(default_factory=dict)
    # The material's parameters, the scheme's `inf_sup` constant, and the paper's `gamma`.
    scheme: dict[str, float | None] | None = None
    warnings: list[str] = field(default_factory=list)


def material(complex: Complex, parameters: Mapping[str, float]) -> MaterialLaw:
    assert complex.scheme
    return complex.scheme.material(**{key: rational(Fraction(v)) for key, v in parameters.items()})


def global_constants(
    complex: Complex,
    mesh: Mesh,
    k: int,
    matrices: Sequence[Mapping[str, Doubles]],
    parameters: Mapping[str, float],
    mapper: Mapper,
) -> GlobalConstants:
    """`matrices` are those of each cell, and `parameters` those of the scheme, if there is one."""
    found = GlobalConstants(dict.fromkeys(complex.sequence))
    if isinstance(glued := glue(complex, mesh, k, mapper=mapper), Failure) or glued.conflict:
        found.warnings.append("the operators do not glue, as `ddrcheck report` shows")
        return found
    found.kernels, ranks = glued.figures.kernels, glued.figures.ranks.items()
    for part in mapper(_of_operator, [(complex, mesh, k, matrices, parameters, *r) for r in ranks]):
        found.least_singular_values |= part.least_singular_values
        found.scheme = part.scheme
        found.warnings += part.warnings
    return found


def _of_operator(
    complex: Complex,
    mesh: Mesh,
    k: int,
    matrices: Sequence[Mapping[str, Doubles]],
    parameters: Mapping[str, float],
    name: str,
    rank: int,
) -> GlobalConstants:
    # SciPy is slow to import, and a polygon does not need it.
    from ddrcheck.verification.constants import singular
    from ddrcheck.verification.constants.assembled import AssembledComplex

    @contextmanager
    def attempt(what: str) -> Iterator[None]:
        try:
            with threadpool_limits(1), np.errstate(all="raise", under="ignore"):
                yield
        except (ArithmeticError, RuntimeError, np.linalg.LinAlgError) as error:
            cause = error if isinstance(error, singular.Unresolved) else singular.TOO_HARD
            found.warnings.append(f"{what} was not measured: {cause}")

    found, step = GlobalConstants({name: None}), complex.sequence.index(name)
    with attempt(f"the least singular value of {name}"):
        assembled = AssembledComplex(complex, mesh, k, matrices)
        source, target = map(assembled.root, complex.space_names[step : step + 2])
        unit = np.ptp(mesh.coordinates, axis=0).max() ** complex.operator[name].derivatives
        operator = assembled.operator(name)
        value = singular.least_singular_value(operator * unit, source, target, rank)
        found.least_singular_values[name] = float(value / unit)
    if complex.scheme and name == complex.sequence[-1]:
        found.scheme = {**parameters, "inf_sup": None}
        with attempt("the scheme's inf-sup constant"):
            if complex.paper.gamma:
                found.scheme["gamma"] = complex.paper.gamma(**parameters)
            if not (least := found.least_singular_values[name]) or rank < operator.shape[0]:
                raise singular.Unresolved(f"{name} must be onto, with a known singular value")
            law, extremes = assembled.law(material(complex, parameters))
            constant = singular.inf_sup_constant(operator, source, law, extremes, least)
            found.scheme["inf_sup"] = constant
    return found
