"""The kernel of a stabilisation, and the definiteness of its product, from their own squares."""

from collections.abc import Hashable, Iterable, Sequence

from flint import fmpq

from ddrcheck.algebra.matrices.blocks import BlockRow, Solution
from ddrcheck.algebra.matrices.rank import dense_rank, proved_rank
from ddrcheck.algebra.polynomials.polynomial import Parts, frobenius_weights
from ddrcheck.discrete.families import Family, Sides
from ddrcheck.discrete.interface import Product
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.spaces import Block
from ddrcheck.discrete.squares import Square
from ddrcheck.discrete.verdict import Failure

_Terms = Sequence[Square[BlockRow[Hashable]]]


def definiteness(local: LocalComplex, product: Product) -> str | Failure:
    """ker s is the interpolates of the polynomials that P reproduces; the product is definite.

    P must be known to be consistent. s is a sum of definite squares of terms A u + B P u. If
    s(u, u) = 0, then w = u − I P u has P w = 0 and s(w, w) = 0, since s vanishes on interpolates.
    So A w = 0; and w has no cell unknowns, if P projects back. One sparse rank then shows that
    w = 0. The product is ∫ |P u|² + s(u, u), so it is zero only where P u = 0 too, and then u = w.
    """
    complex, every = local.complex, local.every(product.space)
    potential = every.reconstruction.on_cell(product.potential).field
    squares = every.reconstruction.stabilisation(product.stabilisation)
    degree = local.reproduced_degree(product.space)
    polynomials = local.polynomials(product.space, degree)
    failure = (
        _indefinite(local, squares)
        or _not_the_sum(local, product, potential, squares)
        or _nonzero(polynomials, squares)
    )
    if failure:
        return failure
    size, dimension = polynomials.fields[0].coefficients.columns, every.space.dimension
    is_reproduced = max(part.degree for part in potential) <= degree
    projected = every.space.bases if complex.operator[product.potential].projects_back else ()
    if not (is_reproduced and _is_certified(every, potential, squares, projected)):
        rank = proved_rank([square.values for square in squares], dimension - size)
        if rank != dimension - size:
            sizes = {"found": f"dimension {dimension - rank}", "expected": f"dimension {size}"}
            return Failure(f"s is zero on more than the interpolates of P^{degree}", **sizes)
    interpolates = f"I_{complex.space[product.space].symbol} P^{degree}"
    return f"ker s = {interpolates}, of dimension {size}; the product is positive definite"


def _indefinite(local: LocalComplex, squares: _Terms) -> Failure | None:
    # The cell's Gram matrices are true integrals of squares: `soundness` answers for that.
    grams = [gram for (rows, columns), gram in local.cell.grams.items() if rows == columns]
    for square in squares:
        is_gram = any(square.mass is gram for gram in grams)
        if square.weight_squared <= 0 or not (is_gram or square.mass.is_positive_definite):
            return Failure("a term of s is not a definite square", place=str(square.place))
    return None


def _not_the_sum(
    local: LocalComplex,
    product: Product,
    potential: Parts[BlockRow[Hashable]],
    stabilisation: _Terms,
) -> Failure | None:
    """The terms must be those of ∫ |P u|², then those of s: weights, masses and values."""
    cell_terms = [
        Square(Block("cell"), fmpq(count**2), local.cell.gram(p.degree, p.degree), p.coefficients)
        for p, count in zip(potential, frobenius_weights(len(potential)), strict=True)
    ]
    expected = [*cell_terms, *stabilisation]
    found = product.squares(local.every(product.space).reconstruction)
    reason = "the product is not ∫ |P u|² + s(u, u)"
    if len(found) != len(expected):
        return Failure(reason, found=f"{len(found)} terms", expected=f"{len(expected)} terms")
    for ours, theirs in zip(found, expected, strict=True):
        if ours is not theirs and not (
            (ours.place, ours.weight_squared) == (theirs.place, theirs.weight_squared)
            and (ours.mass is theirs.mass or (ours.mass - theirs.mass).is_zero())
            and (ours.values - theirs.values).resolved().is_zero()
        ):
            return Failure(reason, place=str(theirs.place))
    return None


def _nonzero(polynomials: Family, squares: _Terms) -> Failure | None:
    pairs = []
    for square in squares:
        values = polynomials.evaluate(square.values)
        entries = values.rows if square.place.entity == "vertex" else 1
        variables = 2 if square.place.entity == "cell" else 1
        pairs.append(Sides(square.place, values, values * 0, None, entries, variables))
    return polynomials.difference("a term of s is not zero on an interpolate", pairs)


def _is_certified(
    every: Family, potential: Parts[BlockRow[Hashable]], squares: _Terms, projected: Iterable[str]
) -> bool:
    """Whether only zero has P w = 0, A w = 0, and none of the `projected` components."""
    entries: set[Solution] = set()
    for part in potential:
        if len(part.coefficients.blocks) != 1:
            return False
        ((key, factor),) = part.coefficients.blocks.items()
        if not isinstance(key, Solution) or dense_rank(factor) != factor.columns:
            return False
        entries.add(key)
    rows = [every.blocks[Block(component)] for component in projected]
    for square in squares:
        blocks = {key: b for key, b in square.values.blocks.items() if key not in entries}
        rows.append(BlockRow(square.values.rows, blocks))
    return proved_rank(rows, every.space.dimension) == every.space.dimension
