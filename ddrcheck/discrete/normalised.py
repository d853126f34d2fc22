"""The operators as matrices between orthonormal bases, in high precision.

Each is scaled by the power of h that makes it independent of the cell's size.
"""

from collections.abc import Mapping, Sequence

from flint import arb

from ddrcheck.algebra.matrices.approximate import Approximate
from ddrcheck.algebra.polynomials.basis import Basis, flatten, monomial_basis
from ddrcheck.algebra.polynomials.polynomial import Parts
from ddrcheck.discrete.families import Reconstruction
from ddrcheck.discrete.frames import Frame
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.spaces import Block, LocalSpace


class Normalised:
    """Use it within one `working_precision`. `frames` has the spaces and operators' targets."""

    def __init__(self, local: LocalComplex, kind: type[Approximate] = Approximate) -> None:
        self.local, self.complex, self.kind = local, local.complex, kind
        self.frames = {name: Frame(space, kind) for name, space in local.spaces.items()}
        for operator in self.complex.operators:
            target = local.target(operator.name)
            self.frames[operator.name] = self.frames.get(target.name) or Frame(target, kind)
        self._reproduced: dict[str, tuple[Parts[Approximate], Approximate]] = {}
        self._matrices: dict[str, Approximate] = {}
        self._terms: dict[str, dict[str, Approximate]] = {}
        self._reconstructions: dict[str, Reconstruction] = {}

    def polynomials(self, basis: Basis) -> Frame:
        return Frame(LocalSpace("P", self.local.cell, {"cell": basis}, {}), self.kind)

    def orthonormal(self, basis: Basis) -> Parts[Approximate]:
        """Fields with the same span as a basis, orthonormal in L²(T)."""
        return basis.combination(self.polynomials(basis).roots[Block("cell")].inverse())

    def scale(self, operator: str) -> arb:
        """The power of h by which the operator's matrix is multiplied."""
        return arb(self.frames[operator].diameter ** self.complex.operator[operator].derivatives)

    def matrix(self, operator: str) -> Approximate:
        if operator not in self._matrices:
            source, frame = self.complex.operator[operator].source, self.frames[operator]
            image = self.local.image(operator, self.reconstruction(source))
            self._matrices[operator] = self._coordinates(frame, image) * self.scale(operator)
        return self._matrices[operator]

    def interpolate(self, space: str, fields: Parts[Approximate]) -> Approximate:
        """The coordinates of the interpolates."""
        return self.frames[space].from_stored(self.local.interpolate(space, fields))

    def reproduced(self, space: str) -> tuple[Parts[Approximate], Approximate]:
        """An orthonormal basis of the polynomials that a space reproduces, and its interpolates."""
        if space not in self._reproduced:
            degree = self.local.reproduced_degree(space)
            fields = self.orthonormal(monomial_basis(degree, self.complex.space[space].entries))
            self._reproduced[space] = fields, self.interpolate(space, fields)
        return self._reproduced[space]

    def exact_images(self, operator: str, fields: Parts[Approximate]) -> Approximate:
        """The coordinates of what an operator into polynomials stands for, on some fields."""
        frame, exact = self.frames[operator], self.complex.operator[operator].exact
        assert exact
        space = frame.space
        images: Sequence[Parts[Approximate]]
        if space.bases:
            images, degree = [exact(fields)], space.bases["cell"].degree
        else:
            images = [exact(edge, fields) for edge in space.cell.edges]
            degree = space.shapes["edge"].degree
        flat = (flatten(image, degree) for image in images)
        blocks = dict(zip(space.sizes, flat, strict=True))
        return self._coordinates(frame, blocks) * self.scale(operator)

    def product_terms(self, product: str) -> dict[str, Approximate]:
        """A discrete L² product: its "cell" term, and the stabilisation by component."""
        if product not in self._terms:
            declared = self.complex.product[product]
            factors: dict[str, list[tuple[Approximate, Approximate]]] = {}
            for s in declared.squares(self.reconstruction(declared.space)):
                weighted = s.values.premultiplied(s.mass) * arb(s.weight_squared).sqrt()
                factors.setdefault(s.place.component, []).append((s.values, weighted))
            self._terms[product] = {
                name: self.kind.stack([values for values, _ in pairs]).transpose()
                @ self.kind.stack([weighted for _, weighted in pairs])
                for name, pairs in factors.items()
            }
        return self._terms[product]

    def reconstruction(self, space: str) -> Reconstruction:
        """The operators on the orthonormal basis of a space."""
        if space not in self._reconstructions:
            self._reconstructions[space] = self.local.reconstruct(space, self.frames[space].basis)
        return self._reconstructions[space]

    def _coordinates(self, frame: Frame, blocks: Mapping[Block, Approximate]) -> Approximate:
        """Of an operator's values. Only on the cell are polynomials given by their coefficients."""
        is_stored = frame.space.name in self.local.spaces or not frame.space.bases
        return frame.from_stored(blocks) if is_stored else frame.from_coefficients(blocks)
