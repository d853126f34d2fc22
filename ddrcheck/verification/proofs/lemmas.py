"""The steps from one edge to the kernel and the image on every polygon, for any complex.

Take u in the kernel of the first operator. At one vertex it is the interpolate of a kernel field;
subtract that. Then it is zero along each edge in turn, so on the whole boundary, so in the cell.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import combinations
from operator import or_

from flint import fmpq

from ddrcheck.algebra.matrices.matrix import rational
from ddrcheck.algebra.polynomials.basis import Basis, monomial_basis
from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.algebra.polynomials.edge import ExactEdge
from ddrcheck.discrete.spaces import Block, LocalSpace
from ddrcheck.discrete.verdict import Failure
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.verification.claims import sequence, structure
from ddrcheck.verification.proofs.formal_cell import SYMBOLS, ZERO, FormalCell, coefficients
from ddrcheck.verification.proofs.formal_complex import FormalComplex, FormalFamily, marker
from ddrcheck.verification.proofs.symbolic import Entry, Symbolic

_SOME_EDGES = (fmpq(1, 29), fmpq(1, 29), 1, 3, 2, 5, 1, 3, 2, 5)


def kernel_annihilated(formal: FormalComplex) -> str | Failure:
    statement = f"the first operator is zero on the interpolates of {formal.complex.kernel_name}"
    return sequence.not_annihilated(formal) or statement


def kernel_at_a_vertex(formal: FormalComplex) -> str | Failure:
    statement = "at a vertex, the first operator's kernel is that of the interpolates, one to one"
    images, size = formal.images(0), formal.complex.kernel_dimension
    assert formal.complex.kernel
    kernel = formal.interpolates(images.source.name, formal.complex.kernel.fields)
    for vertex in formal.cell.vertices:
        place = f"vertex{vertex}"
        rows = _matrix(images, [place], [place])
        fields = [coefficients(value, "cell0", size) for value in _entries(kernel, [place])]
        minors = (Symbolic(chosen, size).determinant() for chosen in combinations(fields, size))
        is_one_to_one = any(_is_nonzero_number(minor) for minor in minors)
        if not is_one_to_one or _constant_rank(rows) != rows.columns - size:
            return Failure(statement, place="any vertex")
    return structure.not_local(formal, 0) or statement


def kernel_along_an_edge(formal: FormalComplex) -> str | Failure:
    statement = "in the kernel, what is zero at one end of an edge is zero on it and at the other"
    for edge in formal.cell.edges:
        for vertex in edge.vertices:
            places = [f"edge{edge.index}", f"vertex{vertex}"]
            system = _independent_rows(_matrix(formal.images(0), places, places))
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
    return structure.not_local(formal, 0) or statement


def kernel_in_the_cell(formal: FormalComplex) -> str | Failure:
    statement = "in the kernel, what is zero on the boundary is zero in the cell"
    system = _matrix(formal.images(0), ["cell0"], ["cell0"])
    return statement if _constant_rank(system) == system.columns else Failure(statement)


def derivative_is_onto(formal: FormalComplex) -> str | Failure:
    """With commutation, the cell's values are reached. Spare unknowns then reach the others."""
    name, step = formal.complex.sequence[-1], len(formal.complex.sequence) - 1
    operator, target = formal.complex.operator[name], formal.following(name)
    statement = f"{name.replace('_', ' ')} maps polynomials onto those of {target.name} on the cell"
    assert operator.exact
    if bases := list(target.bases.values()):
        whole = reduce(or_, bases)
        degree = whole.degree + operator.derivatives
        fields = monomial_basis(degree, formal.complex.space[operator.source].entries).fields
        image = Basis(operator.exact(fields))
        is_onto = (image | whole).rank == image.rank and whole.rank == whole.size
        if not is_onto or degree > formal.probe_degree:
            return Failure(statement)
    if not target.shapes:
        return statement
    statement += "; unknowns that those do not use reach each vertex's values, then each edge's"
    images = formal.images(step)
    for place in sorted({marker(block) for block in target.sizes} - {"cell0"}):
        used, own = (_matrix(images, [rows], [place]).transpose() for rows in ("cell0", place))
        spare = [
            column for column, uses in zip(own.table, used.table, strict=True) if not any(uses)
        ]
        if _constant_rank(Symbolic(spare, own.columns)) != own.columns:
            return Failure(statement, place=f"any {place[:-1]}")
    return structure.not_local(formal, step) or statement


def dimension_count(formal: FormalComplex) -> str | Failure:
    complex, size = formal.complex, formal.complex.kernel_dimension
    statement = "dim {} − {size} = dim {} − dim {}".format(*complex.symbols, size=size)
    a, b, c = map(_sizes, formal.chain.values())
    on_sides = sum(a[place] - b[place] + c[place] for place in ("edge0", "vertex0"))
    if on_sides or a["cell0"] - b["cell0"] + c["cell0"] != size:
        return Failure(f"{statement} is false for some number of sides")
    images = formal.images(0)
    failure = structure.wrong_heights("the image", images.blocks, images.space.sizes)
    return failure or f"{statement}, for any number of sides"


def symbols_agree(formal: FormalComplex, polygons: Sequence[Polygon]) -> str | Failure:
    """All that the operators ask of a cell, on symbols, against the library's on true polygons."""
    statement = "edges, values and integrals on symbols are the library's"
    for polygon in polygons:
        if place := _disagreement(formal.cell, ExactCell(polygon), formal.probe_degree + 1):
            return Failure(f"{statement}: not on {polygon.name or repr(polygon)}", place=place)
    return f"{statement} on {len(polygons)} polygon{'s' * (len(polygons) > 1)}"


def _disagreement(formal: FormalCell, cell: ExactCell, degree: int) -> str | None:
    """Each side in turn is the symbolic edge that runs its way. The other is shrunk to a point."""
    polygon, integrals = cell.polygon, Symbolic.of(cell.gram(2 * degree, 0))
    if len(cell.edges) != len(polygon.edges):
        return "the list of edges"
    x0, y0 = polygon.center or polygon.centroid
    points = [(rational(x - x0), rational(y - y0)) for x, y in polygon.points]
    symbols = [_offered(formal, edge, degree) for edge in formal.edges]
    fan = formal.gram(2 * degree, 0)
    for edge, (i, j) in zip(cell.edges, polygon.edges, strict=True):
        is_reversed = (i, j) not in polygon.boundary
        (x, y), (dx, dy) = points[i], (points[j][0] - points[i][0], points[j][1] - points[i][1])
        ends = [x, y, dx, dy, *[fmpq(0)] * 4]
        values = [*[1 / (dx**2 + dy**2)] * 2, *(ends[4:] + ends[:4] if is_reversed else ends)]
        pairs = zip(symbols[is_reversed], _offered(cell, edge, degree), strict=True)
        if not all((_at(ours, values) - its).is_zero() for ours, its in pairs):
            return f"edge {edge.index}"
        integrals -= _at(fan, values)
    return None if integrals.is_zero() else "the cell"


def _offered(cell: ExactCell, edge: ExactEdge, degree: int) -> list[Symbolic]:
    numbers = [*edge.d, *edge.m, edge.length_squared, edge.per_length_squared]
    numbers.append(fmpq(edge.orientation))
    matrices = [edge.trace(degree), *(cell.powers(vertex, degree) for vertex in edge.vertices)]
    return [Symbolic.column(numbers), *map(Symbolic.of, matrices)]


def _at(matrix: Symbolic, geometry: Sequence[fmpq | int]) -> Symbolic:
    point = [*geometry, *[0] * (len(SYMBOLS) - len(geometry))]
    return matrix.mapped(lambda entry: (ZERO + entry)(*point) if entry else fmpq(0))


def _independent_rows(system: Symbolic) -> Symbolic:
    """Those that are independent on one edge. If they are so on all, the system is one to one."""
    if system.rows <= system.columns or not system.columns:
        return system
    sample = _at(system, _SOME_EDGES).transpose()
    reduced, rank = sample.rationals().rref()
    pivots = [next(j for j, x in enumerate(line) if x) for line in reduced.tolist()[:rank]]
    return Symbolic([system.table[row] for row in pivots], system.columns)


def _sizes(space: LocalSpace) -> Counter[str]:
    sizes = Counter[str]()
    for block, size in space.sizes.items():
        sizes[marker(block)] += size
    return sizes


def _entries(family: FormalFamily, places: Sequence[str]) -> list[Entry]:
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


def _is_nonzero_number(value: Entry) -> bool:
    return bool(value) and bool((ZERO + value).is_constant())


def _constant_rank(matrix: Symbolic) -> int | None:
    """None if the matrix depends on the polygon."""
    if not all((ZERO + entry).is_constant() for row in matrix.table for entry in row):
        return None
    return int(matrix.rationals().rank())
