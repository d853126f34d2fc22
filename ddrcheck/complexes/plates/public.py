"""`ddrcheck.PlatesComplex`."""

import sympy

from ddrcheck.api.complex import DiscreteComplex
from ddrcheck.api.elements import Element
from ddrcheck.api.fields import Expression
from ddrcheck.complexes.plates.declaration import COMPLEX
from ddrcheck.formats.sources import PolygonLike


class PlatesComplex(DiscreteComplex):
    """The complex V → Σ → P^{k−2} of degree k on a polygon, a list of vertices, a name or a file.

    Spaces: `V`, `Sigma`.
    Operators on V: `boundary_function`, `full_sym_curl`, `sym_curl`, `vector_potential`.
    Operators on Σ: `div_div`, `edge_potential`, `tensor_potential`.
    Forms on Σ: `stabilisation`, `l2_product`, `component_product`.
    `as_printed` takes the edge signs of the arXiv text, with which it is not a complex.
    """

    def __init__(self, polygon: PolygonLike, degree: int, *, as_printed: bool = False) -> None:
        super().__init__(COMPLEX, polygon, degree, as_printed)
        self.V, self.Sigma = self._spaces.values()
        self.boundary_function = self._operator("boundary_function")
        self.full_sym_curl = self._operator("full_sym_curl")
        self.sym_curl = self._operator("sym_curl")
        self.vector_potential = self._operator("vector_potential")
        self.div_div = self._operator("div_div")
        self.edge_potential = self._operator("edge_potential")
        self.tensor_potential = self._operator("tensor_potential")
        self.l2_product, self.stabilisation, self.component_product = self._forms("l2_product")

    def component_norm(self, tau: Element) -> Expression:
        """The paper's component norm on Σ."""
        return sympy.sqrt(self.component_product(tau, tau))
