"""A product as one cell sees it. A snapshot of one cell is a mesh whose cell has no neighbours."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ddrcheck.algebra.matrices.approximate import Approximate
from ddrcheck.algebra.matrices.linear import total
from ddrcheck.checking.judging.discrepancy import Doubles, aspect_ratio, norm
from ddrcheck.checking.judging.results import Place
from ddrcheck.checking.judging.standard import GROSS
from ddrcheck.checking.snapshots.sampling import column_norms, diagonal
from ddrcheck.checking.snapshots.weighting import Weighting
from ddrcheck.discrete.normalised import Normalised
from ddrcheck.geometry.polygon import Polygon


@dataclass(frozen=True)
class ProductShare:
    """The reference on one cell: its `terms`, of which the potential's is the first.

    `polynomials` are the interpolates of an orthonormal basis of those of `degree`, on which the
    stabilisation is zero.
    """

    terms: Mapping[str, Doubles]
    polynomials: Doubles
    degree: int

    @staticmethod
    def of(reference: Normalised, space: str, terms: Mapping[str, Doubles]) -> "ProductShare":
        return ProductShare(
            terms,
            reference.reproduced(space)[1].to_numpy(),
            reference.local.reproduced_degree(space),
        )

    @property
    def potential(self) -> Doubles:
        return next(iter(self.terms.values()))

    @property
    def whole(self) -> Doubles:
        return np.asarray(np.sum(list(self.terms.values()), axis=0))

    @property
    def integral(self) -> Doubles:
        """The product of the polynomials. It is the identity, but for a material law."""
        return self.polynomials.T @ self.potential @ self.polynomials

    def others(self) -> Doubles:
        """An orthonormal basis of what is orthogonal to the interpolates of polynomials."""
        return np.linalg.qr(self.polynomials, "complete").Q[:, len(self.polynomials.T) :]

    def relative(self, error: Doubles) -> float:
        """The size of an error in the product of the polynomials.

        Round-off gathers in the highest degree, where a real fault loses a whole mode. So that
        degree counts for a third.
        """
        weights = np.ones(len(error))
        if self.degree:
            weights[len(error) * self.degree // (self.degree + 2) :] = 1 / 3
        return norm(error * weights) / norm(self.integral)

    @property
    def is_stabilised(self) -> bool:
        """It is not where every element interpolates a polynomial."""
        return len(self.polynomials) > len(self.polynomials.T)


@dataclass(frozen=True)
class TheirEntries:
    """Their matrix as they wrote it, and the map to its unknowns from orthonormal coordinates.

    The unknowns are scaled to coordinates of size 1, so that no square overflows.
    """

    matrix: Doubles
    backward: Doubles

    @staticmethod
    def of(matrix: Approximate, backward: Approximate) -> "TheirEntries":
        sizes = column_norms(backward.transpose())
        grow, shrink = diagonal(sizes), diagonal([1 / size for size in sizes])
        return TheirEntries((grow @ matrix @ grow).to_numpy(), (shrink @ backward).to_numpy())


@dataclass(frozen=True)
class CellProduct:
    """One cell's rows and columns of a product, on its orthonormal coordinates.

    `summed` are its terms with what its neighbours add. `difference` is their matrix less all of
    these or, if the stabilisation is their own design, less the potential's term alone. `portion`
    is 1 over the number of cells that have an entry. The cell's coordinates are the global ones
    with these `indices`, times these `factors`. `aspect` is the greatest h²/|T| around it.
    """

    share: ProductShare
    summed: Mapping[str, Doubles]
    difference: Doubles
    entries: TheirEntries
    portion: Doubles | float
    indices: NDArray[np.intp]
    factors: Doubles
    aspect: float

    @staticmethod
    def alone(
        reference: Normalised, weighting: Weighting, matrix: Approximate, backward: Approximate
    ) -> "CellProduct":
        """With no neighbours, the difference can be taken in high precision."""
        terms = weighting.terms(reference)
        ours = next(iter(terms.values())) if weighting.is_free else total(terms.values())
        difference = (backward.transpose() @ matrix @ backward - ours).to_numpy()
        doubles = {name: term.to_numpy() for name, term in terms.items()}
        share = ProductShare.of(reference, weighting.product.space, doubles)
        entries = TheirEntries.of(matrix, backward)
        coordinates = np.arange(ours.rows), np.ones(ours.rows)
        aspect = aspect_ratio(reference.local.polygon)
        return CellProduct(share, share.terms, difference, entries, 1, *coordinates, aspect)

    @cached_property
    def paper(self) -> Doubles:
        """The reference, with what the neighbours add."""
        return np.asarray(np.sum(list(self.summed.values()), axis=0))

    def tests(self) -> list[Doubles]:
        """Vectors whose potentials are the polynomials, on which a fault in that term shows alike.

        The interpolates are blind to the round-off in the factors of the stabilisation. Those that
        are shortest, here or with each of their unknowns on its own scale, see less of that in the
        entries. Any that doubles cannot find are left out.
        """
        share, found = self.share, [self.share.polynomials]
        moments, integral = (share.potential @ share.polynomials).T, share.integral
        theirs = np.linalg.pinv(self.entries.backward)
        lengths = np.sqrt(np.abs(np.sum(theirs * (self.paper @ theirs), axis=0)))
        for basis in (np.eye(len(theirs)), theirs / lengths):
            if np.isfinite(basis).all():
                vectors = basis @ np.linalg.pinv(moments @ basis, 0) @ integral
                found += [vectors] * (norm(moments @ vectors - integral) < GROSS * norm(integral))
        return found


@dataclass(frozen=True)
class ProductOnCells:
    """All cells of a product. Each is made when it is asked for, so that memory stays small."""

    polygons: Sequence[Polygon]
    product: Callable[[int], CellProduct]
    # The cells that share a vertex with one, itself included.
    neighbourhood: Callable[[int], Sequence[int]] = lambda cell: [cell]
    # From a cell and its error. A snapshot of one cell has no such places.
    place: Callable[[int, float], Place] | None = None

    def __iter__(self) -> Iterator[CellProduct]:
        return map(self.product, range(len(self.polygons)))

    def places(self, errors: Mapping[int, float]) -> tuple[Place, ...]:
        """Worst first."""
        order = sorted(errors, key=lambda cell: -errors[cell])
        return tuple(self.place(cell, errors[cell]) for cell in order) if self.place else ()
