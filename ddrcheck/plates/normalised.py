"""The operators as matrices between orthonormal bases, in high precision.

Each is scaled by the power of h that makes it independent of the cell's size.
"""

from collections.abc import Sequence
from functools import cached_property

from flint import arb

from ddrcheck.algebra.approximate import Approximate
from ddrcheck.algebra.basis import Basis, flatten
from ddrcheck.algebra.polynomial import Field
from ddrcheck.plates import products
from ddrcheck.plates.frames import Frame
from ddrcheck.plates.local_complex import LocalComplex
from ddrcheck.plates.polynomial_spaces import scalars, tensors, vectors
from ddrcheck.plates.spaces import Block, Shape, Space
from ddrcheck.plates.tensor_reconstruction import TensorReconstruction
from ddrcheck.plates.vector_reconstruction import VectorReconstruction

# operator: (its source, how many derivatives it takes)
OPERATORS = {
    "full_sym_curl": ("V", 1),
    "sym_curl": ("V", 1),
    "vector_potential": ("V", 0),
    "edge_potential": ("Sigma", 0),
    "div_div": ("Sigma", 2),
    "tensor_potential": ("Sigma", 0),
}


class Normalised:
    """Use it within one `ctx.workprec`. `frames` has V, Sigma, and each operator's target."""

    def __init__(self, local: LocalComplex) -> None:
        self.local, k = local, local.k
        sigma = Frame(local.tensor_space)
        on_cell = self.polynomials(tensors(k - 1))
        self.frames = {
            "V": Frame(local.vector_space),
            "Sigma": sigma,
            "full_sym_curl": on_cell,
            "sym_curl": sigma,
            "vector_potential": self.polynomials(vectors(k)),
            "edge_potential": Frame(Space("P", local.cell, {}, {"edge": Shape(1, k - 1)})),
            "div_div": self.polynomials(scalars(k - 2)),
            "tensor_potential": on_cell,
        }
        self._reproduced: dict[str, tuple[Field[Approximate], Approximate]] = {}
        self._matrices: dict[str, Approximate] = {}

    def polynomials(self, basis: Basis) -> Frame:
        return Frame(Space("P", self.local.cell, {"cell": basis}, {}))

    def orthonormal(self, basis: Basis) -> Field[Approximate]:
        """Fields with the same span as a basis, orthonormal in L²(T)."""
        return basis.combination(self.polynomials(basis).roots[Block("cell")].inverse())

    def scale(self, operator: str) -> arb:
        """The power of h by which the operator's matrix is multiplied."""
        return arb(self.frames["Sigma"].diameter ** OPERATORS[operator][1])

    def matrix(self, operator: str) -> Approximate:
        if operator not in self._matrices:
            self._matrices[operator] = self._unscaled(operator) * self.scale(operator)
        return self._matrices[operator]

    def interpolate(self, space: str, fields: Field[Approximate]) -> Approximate:
        """The coordinates of the interpolates in V or Sigma."""
        if space == "V":
            return self.frames["V"].from_stored(self.local.interpolated_vector(fields).v.blocks)
        return self.frames["Sigma"].from_stored(self.local.interpolated_tensor(fields).tau.blocks)

    def reproduced(self, space: str) -> tuple[Field[Approximate], Approximate]:
        """An orthonormal basis of the polynomials that a space reproduces, and its interpolates."""
        if space not in self._reproduced:
            k = self.local.k
            fields = self.orthonormal(vectors(k) if space == "V" else tensors(k - 1))
            self._reproduced[space] = fields, self.interpolate(space, fields)
        return self._reproduced[space]

    def coordinates(self, operator: str, images: Sequence[Field[Approximate]]) -> Approximate:
        """Of polynomials in an operator's target: one field on the cell, or one on each edge."""
        frame = self.frames[operator]
        space = frame.space
        degree = space.bases["cell"].degree if space.bases else space.shapes["edge"].degree
        flat = (flatten(image, degree) for image in images)
        return frame.from_coefficients(dict(zip(frame.rows, flat, strict=True)))

    @cached_property
    def product_terms(self) -> dict[str, Approximate]:
        """The discrete L² product: its cell term, and the stabilisation by component."""
        grouped: dict[str, list[products.Square[Approximate]]] = {}
        for square in products.stabilisation(self._tensor, self._tensor.potential.field):
            grouped.setdefault(square.place.component, []).append(square)
        factors = {"cell": self.matrix("tensor_potential")}
        for component, squares in grouped.items():
            root = Approximate.of(squares[0].mass).cholesky()
            factors[component] = Approximate.stack(
                [root @ s.values * arb(s.weight_squared).root(4) for s in squares]
            )
        return {name: factor.transpose() @ factor for name, factor in factors.items()}

    @cached_property
    def _vector(self) -> VectorReconstruction[Approximate]:
        return self.local.vector(self.frames["V"].basis)

    @cached_property
    def _tensor(self) -> TensorReconstruction[Approximate]:
        return self.local.tensor(self.frames["Sigma"].basis)

    def _unscaled(self, operator: str) -> Approximate:
        match operator:
            case "sym_curl":
                curl = self._vector.sym_curl(self.local.as_printed)
                return self.frames["Sigma"].from_stored(curl.blocks)
            case "full_sym_curl":
                images = [self._vector.full_sym_curl.field]
            case "vector_potential":
                images = [self._vector.potential.field]
            case "edge_potential":
                images = [(potential,) for potential in self._tensor.edge_potentials]
            case "div_div":
                images = [self._tensor.div_div.field]
            case _:
                images = [self._tensor.potential.field]
        return self.coordinates(operator, images)
