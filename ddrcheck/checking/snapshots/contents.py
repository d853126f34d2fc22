"""What a snapshot of a complex may hold, by the complex's declaration."""

from ddrcheck.algebra.polynomials.basis import Basis
from ddrcheck.complexes import DEFAULT
from ddrcheck.discrete.interface import Complex, Product
from ddrcheck.discrete.spaces import Shape


def least_version(complex: Complex) -> int:
    return 1 if complex.name == DEFAULT else 2


def interpolators(complex: Complex) -> dict[str, str]:
    """Each with its space."""
    return {space.interpolator: space.name for space in complex.spaces}


def products(complex: Complex, version: int = 2) -> dict[str, Product]:
    """Each with the L² product that it is, or that a material law makes it from."""
    scheme = complex.scheme if version > 1 else None
    return complex.product | ({scheme.product: complex.product[scheme.base]} if scheme else {})


def cell_operators(complex: Complex, version: int = 2) -> tuple[str, ...]:
    """In the order in which they are built and checked."""
    linear = (operator.name for operator in complex.operators if operator.in_snapshots)
    return (*interpolators(complex), *linear, *products(complex, version))


def mesh_operators(complex: Complex) -> tuple[str, ...]:
    return (*complex.sequence, *products(complex))


def sides(complex: Complex, name: str) -> tuple[str, str]:
    """The spaces of the rows and of the columns of an assembled operator."""
    if name in complex.sequence:
        step = complex.sequence.index(name)
        return complex.space_names[step + 1], complex.space_names[step]
    return (products(complex)[name].space,) * 2


def values(complex: Complex, name: str, k: int) -> str | Basis | Shape:
    """Where an operator's values lie: in a space, on the cell, or on each edge."""
    target = complex.operator[name].target
    return target if isinstance(target, str) else target(k)


def cell_degree(complex: Complex, k: int) -> int:
    """The highest degree of any basis that is sampled on the cell."""
    return _highest(complex, k, Basis)


def edge_degree(complex: Complex, k: int) -> int:
    return _highest(complex, k, Shape)


def sampled_degree(complex: Complex, k: int) -> int:
    """The builders and the kits take points that determine polynomials of this degree."""
    probe = max(space.reproduced_degree(k) for space in complex.spaces) + 1
    return max(k + 2, probe, cell_degree(complex, k), edge_degree(complex, k) + 1)


def _highest(complex: Complex, k: int, kind: type[Basis | Shape]) -> int:
    found = [values(complex, o.name, k) for o in complex.operators if o.in_snapshots]
    found += [where for space in complex.spaces for where in space.components(k).values()]
    return max([0, *(where.degree for where in found if isinstance(where, kind))])


def component_spaces(complex: Complex) -> dict[str, str]:
    """The space of each component, by its label."""
    return {label: space for (space, _), label in complex.component_labels.items()}


def matrix_spaces(complex: Complex) -> dict[str, tuple[str, str]]:
    """The spaces of the rows and of the columns of each matrix; "" where they are functions."""
    sides = {space.interpolator: (space.name, "") for space in complex.spaces}
    for operator in filter(lambda operator: operator.in_snapshots, complex.operators):
        rows = operator.target if isinstance(operator.target, str) else ""
        sides[operator.name] = rows, operator.source
    return sides | {name: (p.space, p.space) for name, p in products(complex).items()}
