"""`ddrcheck.DeRhamComplex`."""

import sympy

from ddrcheck.api.complex import DiscreteComplex
from ddrcheck.api.elements import Element
from ddrcheck.api.fields import Expression
from ddrcheck.complexes.de_rham.declaration import COMPLEX
from ddrcheck.formats.sources import PolygonLike


class DeRhamComplex(DiscreteComplex):
    """The complex Grad → Rot → P^k of degree k on a polygon, a list of vertices, a name or a file.

    Spaces: `Grad`, `Rot`.
    Operators on Grad: `edge_trace`, `full_gradient`, `gradient`, `scalar_potential`.
    Operators on Rot: `rot`, `vector_potential`.
    Forms on Grad: `scalar_product`, `scalar_stabilisation`, `scalar_component_product`; and the
    same three with `vector` on Rot.
    """

    def __init__(self, polygon: PolygonLike, degree: int) -> None:
        super().__init__(COMPLEX, polygon, degree)
        self.Grad, self.Rot = self._spaces.values()
        self.edge_trace = self._operator("edge_trace")
        self.full_gradient = self._operator("full_gradient")
        self.gradient = self._operator("gradient")
        self.scalar_potential = self._operator("scalar_potential")
        self.rot = self._operator("rot")
        self.vector_potential = self._operator("vector_potential")
        self.scalar_product, self.scalar_stabilisation, self.scalar_component_product = self._forms(
            "scalar_product"
        )
        self.vector_product, self.vector_stabilisation, self.vector_component_product = self._forms(
            "vector_product"
        )

    def component_norm(self, element: Element) -> Expression:
        """The component norm on Grad or on Rot."""
        is_scalar = getattr(element, "space", None) == self.Grad
        product = self.scalar_component_product if is_scalar else self.vector_component_product
        return sympy.sqrt(product(element, element))
