"""The steps from one edge to the kernel and the image on every polygon, for any complex.

Take u in the kernel of the first operator. At one vertex it is the interpolate of a kernel field;
subtract that. Then it is zero along each edge in turn, so on the whole boundary, so in the cell.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import Any

from flint import fmpq_mat

from ddrcheck.algebra.polynomials.basis import Basis, monomial_basis
from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.algebra.polynomials.edge import ExactEdge
from ddrcheck.discrete.spaces import Block, LocalSpace
from ddrcheck.discrete.verdict import Failure
from ddrcheck.verification.claims import sequence, structure
from ddrcheck.verification.proofs.formal_cell import SYMBOLS, ZERO, coefficients
from ddrcheck.verification.proofs.formal_complex import FormalComplex, FormalFamily, marker
from ddrcheck.verification.proofs.symbolic import Symbolic


def kernel_annihilated(formal: FormalComplex) -> str | Failure:
    statement = f"the first operator is zero on the interpolates of {formal.complex.kernel_name}"
    return sequence.not_annihilated(formal) or statement


def kernel_at_a_vertex(formal: FormalComplex) -> str | Failure:
    statement = "at a vertex, the first operator's kernel is that of the interpolates, one to one"
    images, size = formal.derivatives, formal.complex.kernel_dimension
    kernel = formal.interpolates(images.source.name, formal.complex.kernel())
    for vertex in formal.cell.vertices:
        place = f"vertex{vertex}"
        rows = _matrix(images, [place], [place])
        fields = [coefficients(value, "cell0", size) for value in _entries(kernel, [place])]
        minors = (Symbolic(chosen, size).determinant() for chosen in combinations(fields, size))
        is_one_to_one = any(_is_nonzero_number(minor) for minor in minors)
        if not is_one_to_one or _constant_rank(rows) != rows.columns - size:
            return Failure(statement, place="any vertex")
    return structure.not_local(formal) or statement


def kernel_along_an_edge(formal: FormalComplex) -> str | Failure:
    statement = "in the kernel, what is zero at one end of an edge is zero on it and at the other"
    for edge in formal.cell.edges:
        for vertex in edge.vertices:
            places = [f"edge{edge.index}", f"vertex{vertex}"]
            system = _matrix(formal.derivatives, places, places)
            determinant = system.determinant() if system.rows == system.columns else 0
            # A multiple of a power of |E|² is zero on no edge.
            scaled = (
                formal.cell.reduced(determinant * factor**power)
                for power in range(2 * system.rows + 1)
                for factor in (edge.length_squared, edge.per_length_squared)
            )
            if not any(map(_is_nonzero_number, scaled)):
                found = f"{system.rows} × {system.columns}, with determinant {determinant}"
                return Failure(statement, place="some edge", found=found[:200])
    return structure.not_local(formal) or statement


def kernel_in_the_cell(formal: FormalComplex) -> str | Failure:
    statement = "in the kernel, what is zero on the boundary is zero in the cell"
    system = _matrix(formal.derivatives, ["cell0"], ["cell0"])
    return statement if _constant_rank(system) == system.columns else Failure(statement)


def derivative_is_onto(formal: FormalComplex) -> str | Failure:
    operator = formal.complex.operator[formal.complex.sequence[1]]
    target = formal.target(operator.name).bases["cell"]
    degree = target.degree + operator.derivatives
    statement = f"{operator.name.replace('_', ' ')} maps polynomials onto P"
    fields = monomial_basis(degree, formal.complex.space[operator.source].entries).fields
    image = Basis(operator.exact(fields))
    is_onto = (image.degree, image.rank) == (target.degree, target.size)
    return statement if is_onto and degree <= formal.probe_degree else Failure(statement)


def dimension_count(formal: FormalComplex) -> str | Failure:
    complex, images = formal.complex, formal.derivatives
    (first, second), size = complex.spaces, complex.kernel_dimension
    statement = (
        f"dim {first.symbol} − {size} = dim {second.symbol} − dim P, for any number of sides"
    )
    last = complex.operator[complex.sequence[1]].image(images.reconstruction).values.rows
    a, b = _sizes(images.source), _sizes(images.space)
    on_sides = a["edge0"] + a["vertex0"] == b["edge0"] + b["vertex0"]
    if not on_sides or a["cell0"] - size != b["cell0"] - last:
        return Failure(statement)
    return structure.wrong_heights("the image", images.blocks, images.space.sizes) or statement


def symbols_agree(formal: FormalComplex, cell: ExactCell) -> str | Failure:
    """The arithmetic that is redone on symbols, against the library's on a cell with 2n sides."""
    statement = "restrictions, values and integrals on symbols are the library's on a polygon"
    degree, sides = formal.probe_degree + 1, cell.polygon.boundary
    integrals = Symbolic.of(cell.gram(2 * degree, 0))
    for (p, q), (r, s) in zip(sides[::2], sides[1::2], strict=True):
        edges = [
            ExactEdge(0, (i, j), cell.points[i], cell.points[j], 1) for i, j in ((p, q), (s, r))
        ]
        values = [edge.per_length_squared for edge in edges]
        values += [number for edge in edges for number in (*edge.start, *edge.d)]
        pairs = [(formal.cell.powers(1, degree), cell.powers(q, degree))]
        pairs += [
            (a.trace(degree), b.trace(degree))
            for a, b in zip(formal.cell.edges, edges, strict=True)
        ]
        if not all((_at(ours, values) - Symbolic.of(its)).is_zero() for ours, its in pairs):
            return Failure(statement, place=f"the sides from vertices {p} and {r}")
        integrals -= _at(formal.cell.gram(2 * degree, 0), values)
    return statement if integrals.is_zero() else Failure(statement, place="the cell")


def _at(matrix: Symbolic, geometry: Sequence[Any]) -> Symbolic:
    point = [*geometry, *[0] * (len(SYMBOLS) - len(geometry))]
    return matrix.mapped(lambda entry: (ZERO + entry)(*point))


def _sizes(space: LocalSpace) -> Counter[str]:
    sizes = Counter[str]()
    for block, size in space.sizes.items():
        sizes[marker(block)] += size
    return sizes


def _entries(family: FormalFamily, places: Sequence[str]) -> list[Any]:
    blocks: Iterable[Block] = (block for block in family.blocks if marker(block) in places)
    return [entry for block in blocks for entry in family.entries(family.blocks[block])]


def _matrix(images: FormalFamily, rows: Sequence[str], columns: Sequence[str]) -> Symbolic:
    """The part of the first operator from the unknowns at some places to those at others."""
    sizes = _sizes(images.source)
    table = [
        [factor for place in columns for factor in coefficients(entry, place, sizes[place])]
        for entry in _entries(images, rows)
    ]
    return Symbolic(table, sum(sizes[place] for place in columns))


def _is_nonzero_number(value: Any) -> bool:
    return bool(value) and bool((ZERO + value).is_constant())


def _constant_rank(matrix: Symbolic) -> int | None:
    """None if the matrix depends on the polygon."""
    entries = [entry for row in matrix.table for entry in row]
    if not all(entry.is_constant() for entry in entries):
        return None
    numbers = [entry.leading_coefficient() for entry in entries]
    return int(fmpq_mat(matrix.rows, matrix.columns, numbers).rank())
