"""The complex on one polygon, `eq:discrete.complex`."""

from collections.abc import Mapping
from functools import cached_property

from ddrcheck.algebra.cell import Cell
from ddrcheck.algebra.linear import BlockRow, L, block_identity
from ddrcheck.algebra.matrix import Matrix
from ddrcheck.algebra.polynomial import Field
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.limits import checked_degree
from ddrcheck.plates.homology import Homology
from ddrcheck.plates.interpolators import interpolate_tensor, interpolate_vector
from ddrcheck.plates.polynomial_spaces import raviart_thomas, tensors, vectors
from ddrcheck.plates.spaces import Block, DiscreteTensor, DiscreteVector, tensor_space, vector_space
from ddrcheck.plates.tensor_reconstruction import TensorReconstruction
from ddrcheck.plates.vector_reconstruction import VectorReconstruction


class LocalComplex:
    """The spaces on a polygon at degree k, and the families that several claims share."""

    def __init__(self, polygon: Polygon, degree: int, as_printed: bool = False) -> None:
        self.polygon, self.k, self.as_printed = polygon, checked_degree(degree), as_printed
        self.cell = Cell(polygon)
        self.vector_space = vector_space(self.cell, self.k)
        self.tensor_space = tensor_space(self.cell, self.k)

    def vector(self, blocks: Mapping[Block, L]) -> VectorReconstruction[L]:
        """The operators on elements of V given by their stored unknowns."""
        return VectorReconstruction(self.cell, self.k, DiscreteVector.of(self.vector_space, blocks))

    def tensor(self, blocks: Mapping[Block, L]) -> TensorReconstruction[L]:
        """The operators on elements of Σ given by their stored unknowns."""
        return TensorReconstruction(self.cell, self.k, DiscreteTensor.of(self.tensor_space, blocks))

    def interpolated_vector(self, v: Field[L]) -> VectorReconstruction[L]:
        """The operators on I_V v."""
        return VectorReconstruction(self.cell, self.k, interpolate_vector(self.cell, self.k, v))

    def interpolated_tensor(self, tau: Field[L]) -> TensorReconstruction[L]:
        """The operators on I_Σ τ."""
        return TensorReconstruction(self.cell, self.k, interpolate_tensor(self.cell, self.k, tau))

    @cached_property
    def every_vector(self) -> VectorReconstruction[BlockRow[Block]]:
        """The operators on a whole basis of V, which is to say their matrices."""
        return self.vector(block_identity(self.vector_space.sizes))

    @cached_property
    def every_tensor(self) -> TensorReconstruction[BlockRow[Block]]:
        """The operators on a whole basis of Σ."""
        return self.tensor(block_identity(self.tensor_space.sizes))

    @cached_property
    def every_curl(self) -> TensorReconstruction[BlockRow[Block]]:
        """The operators on the sym curl of a whole basis of V."""
        return TensorReconstruction(self.cell, self.k, self.every_vector.sym_curl(self.as_printed))

    @cached_property
    def polynomial_vectors(self) -> VectorReconstruction[Matrix]:
        """The operators on I_V P^k."""
        return self.interpolated_vector(vectors(self.k).fields)

    @cached_property
    def polynomial_tensors(self) -> TensorReconstruction[Matrix]:
        """The operators on I_Σ P^{k−1}."""
        return self.interpolated_tensor(tensors(self.k - 1).fields)

    @cached_property
    def raviart_thomas(self) -> dict[Block, Matrix]:
        """I_V RT¹."""
        return interpolate_vector(self.cell, self.k, raviart_thomas()).blocks

    @cached_property
    def homology(self) -> Homology:
        return Homology(
            self.vector_space.sizes,
            self.every_curl.tau.blocks,
            [self.every_tensor.div_div.values],
            {block: BlockRow(part.rows, {0: part}) for block, part in self.raviart_thomas.items()},
        )
