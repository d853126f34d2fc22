"""Polynomials and unknowns as text that SymPy would read, for witnesses and labels."""

from collections.abc import Sequence
from itertools import count

from flint import fmpq

from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.algebra.polynomials.polynomial import Parts, exponents
from ddrcheck.discrete.spaces import Block, LocalSpace
from ddrcheck.geometry.polygon import Polygon

# What a field with so many entries is called in messages.
LETTERS = {1: "q", 2: "v", 3: "τ", 4: "G"}


def cell_variables(cell: ExactCell) -> list[str]:
    """The entries of x − x_T."""
    return [
        f"({name} {'-' if origin > 0 else '+'} {abs(origin)})" if origin else name
        for name, origin in zip("xy", cell.center, strict=True)
    ]


def field_text(cell: ExactCell, field: Parts[Matrix], column: int) -> str:
    """One member of a family of fields on the cell."""
    names = cell_variables(cell)
    return _tuple([_polynomial(p.coefficients.column(column), names) for p in field])


def values_text(values: Sequence[fmpq], entries: int, names: Sequence[str] = ("s",)) -> str:
    """A value, from its coefficients on monomials, which run through the entries first."""
    return _tuple([_polynomial(values[i::entries], names) for i in range(entries)])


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


def _polynomial(coefficients: Sequence[fmpq], names: Sequence[str]) -> str:
    terms = []
    degree = next(n for n in count() if len(exponents(n, len(names))) >= len(coefficients))
    for coefficient, powers in zip(coefficients, exponents(degree, len(names)), strict=False):
        if coefficient:
            pairs = zip(names, powers, strict=True)
            factors = [name if n == 1 else f"{name}**{n}" for name, n in pairs if n]
            if abs(coefficient) != 1 or not factors:
                factors.insert(0, str(abs(coefficient)))
            terms.append(("- " if coefficient < 0 else "+ ") + "*".join(factors))
    text = " ".join(terms) or "+ 0"
    text = text[2:] if text[0] == "+" else "-" + text[2:]
    return text.strip("()") if text in names else text
