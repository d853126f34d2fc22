"""Polynomials and unknowns as text that SymPy would read, for witnesses and labels."""

from collections.abc import Sequence

from flint import fmpq

from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.algebra.polynomials.polynomial import Parts, exponents
from ddrcheck.discrete.spaces import Block, LocalSpace
from ddrcheck.geometry.polygon import Polygon


def field_text(cell: ExactCell, field: Parts[Matrix], column: int) -> str:
    """One member of a family of fields on the cell."""
    names = [
        f"({name} {'-' if origin > 0 else '+'} {abs(origin)})" if origin else name
        for name, origin in zip("xy", cell.center, strict=True)
    ]
    return _tuple([_polynomial(p.coefficients.column(column), p.degree, names) for p in field])


def values_text(values: Sequence[fmpq], entries: int) -> str:
    """A value on an edge or at a vertex, from coefficients in s that run entries first."""
    degree = len(values) // entries - 1
    return _tuple([_polynomial(values[i::entries], degree, ["s"]) for i in range(entries)])


def basis_text(space: LocalSpace, block: Block, index: int) -> str:
    """One basis function of a block."""
    if block.entity == "cell":
        return field_text(space.cell, space.bases[block.component].fields, index)
    unit = [fmpq(int(row == index)) for row in range(space.sizes[block])]
    return values_text(unit, space.shapes[block.component].entries)


def place_text(cell: ExactCell, block: Block) -> str:
    """The cell, edge or vertex of a block, with its coordinates unless they are symbols."""
    if not isinstance(cell.polygon, Polygon):
        return f"any {block.entity}"
    points = [f"({x}, {y})" for x, y in cell.polygon.points]
    if block.entity == "edge":
        start, end = cell.edges[block.number].vertices
        return f"edge {block.number}, from {points[start]} to {points[end]}"
    if block.entity == "vertex":
        return f"vertex {block.number}, at {points[block.number]}"
    return "the cell"


def _tuple(parts: Sequence[str]) -> str:
    return parts[0] if len(parts) == 1 else f"({', '.join(parts)})"


def _polynomial(coefficients: Sequence[fmpq], degree: int, names: Sequence[str]) -> str:
    terms = []
    for coefficient, powers in zip(coefficients, exponents(degree, len(names)), strict=True):
        if coefficient:
            pairs = zip(names, powers, strict=True)
            factors = [name if n == 1 else f"{name}**{n}" for name, n in pairs if n]
            if abs(coefficient) != 1 or not factors:
                factors.insert(0, str(abs(coefficient)))
            terms.append(("- " if coefficient < 0 else "+ ") + "*".join(factors))
    text = " ".join(terms) or "+ 0"
    text = text[2:] if text[0] == "+" else "-" + text[2:]
    return text.strip("()") if text in names else text
