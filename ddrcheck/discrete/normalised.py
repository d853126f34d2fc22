"""The operators as matrices between orthonormal bases, in high precision.

Each is scaled by the power of h that makes it independent of the cell's size.
"""

from collections.abc import Mapping, Sequence

from flint import arb

from ddrcheck.algebra.matrices.approximate import Approximate
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.polynomials.basis import Basis, flatten, monomial_basis, unflatten
from ddrcheck.algebra.polynomials.polynomial import Parts
from ddrcheck.discrete.families import Reconstruction
from ddrcheck.discrete.frames import Frame
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.spaces import Block, LocalSpace
from ddrcheck.discrete.squares import Square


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
        self._roots: dict[str, dict[str, Approximate]] = {}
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
            coordinates = self._coordinates(self.frames[operator], self._image(operator))
            self._matrices[operator] = coordinates * self.scale(operator)
        return self._matrices[operator]

    def interpolate(self, space: str, fields: Parts[Approximate]) -> Approximate:
        """The coordinates of the interpolates."""
        return self.frames[space].from_stored(self.local.interpolate(space, fields))

    def reproduced(self, space: str) -> tuple[Parts[Approximate], Approximate]:
        """An orthonormal basis of the polynomials that a space reproduces, and its interpolates."""
        if space not in self._reproduced:
            degree = self.local.reproduced_degree(space)
            monomials = monomial_basis(degree, self.complex.space[space].entries)
            change = self.polynomials(monomials).roots[Block("cell")].inverse()
            blocks = self._interpolates(space, monomials)
            stored = {block: self.kind.of(values) for block, values in blocks.items()}
            interpolates = self.frames[space].from_stored(stored) @ change
            self._reproduced[space] = monomials.combination(change), interpolates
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
        return {name: root.transpose() @ root for name, root in self.product_roots(product).items()}

    def product_roots(self, product: str) -> dict[str, Approximate]:
        """For each term the R with RᵀR that term. The cell's has the potential, entry by entry."""
        if product not in self._roots:
            masses: dict[Matrix, Approximate] = {}
            rows: dict[str, list[Approximate]] = {}
            for s in self._squares(product):
                masses[s.mass] = masses.get(s.mass) or self.kind.of(s.mass).cholesky()
                root = masses[s.mass] * arb(s.weight_squared).sqrt().sqrt()
                rows.setdefault(s.place.component, []).append(root @ s.values)
            self._roots[product] = {name: self.kind.stack(parts) for name, parts in rows.items()}
        return self._roots[product]

    def potential(self, product: str) -> Parts[Approximate]:
        """That of a product, on the orthonormal basis."""
        name = self.complex.product[product].potential
        basis = self.frames[name].space.bases["cell"]
        return unflatten(self._image(name)[Block("cell")], basis.degree, len(basis.fields))

    def reconstruction(self, space: str) -> Reconstruction:
        """The operators on the orthonormal basis of a space."""
        if space not in self._reconstructions:
            self._reconstructions[space] = self.local.reconstruct(space, self.frames[space].basis)
        return self._reconstructions[space]

    def _image(self, operator: str) -> Mapping[Block, Approximate]:
        source = self.complex.operator[operator].source
        return self.local.image(operator, self.reconstruction(source))

    def _squares(self, product: str) -> Sequence[Square[Approximate]]:
        declared = self.complex.product[product]
        return declared.squares(self.reconstruction(declared.space))

    def _interpolates(self, space: str, basis: Basis) -> Mapping[Block, Matrix]:
        return self.local.interpolate(space, basis.fields)

    def _coordinates(self, frame: Frame, blocks: Mapping[Block, Approximate]) -> Approximate:
        """Of an operator's values. Only on the cell are polynomials given by their coefficients."""
        is_stored = frame.space.name in self.local.spaces or not frame.space.bases
        return frame.from_stored(blocks) if is_stored else frame.from_coefficients(blocks)
