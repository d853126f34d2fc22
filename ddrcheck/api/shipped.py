"""A class for each complex that ships with ddrcheck."""

from ddrcheck.api.complex import DiscreteComplex
from ddrcheck.api.elements import DiscreteSpace, Element
from ddrcheck.api.fields import Expression
from ddrcheck.api.operators import Form, Operator
from ddrcheck.complexes import named
from ddrcheck.formats.sources import PolygonLike


class PlatesComplex(DiscreteComplex):
    """The complex V → Σ → P^{k−2} of degree k on a polygon, a list of vertices, a name or a file.

    `as_printed` takes the edge signs of the arXiv text, with which it is not a complex.
    """

    V: DiscreteSpace
    boundary_function: Operator
    full_sym_curl: Operator
    sym_curl: Operator
    vector_potential: Operator

    Sigma: DiscreteSpace
    div_div: Operator
    edge_potential: Operator
    tensor_potential: Operator
    stabilisation: Form
    l2_product: Form
    component_product: Form

    def __init__(self, polygon: PolygonLike, degree: int, *, as_printed: bool = False) -> None:
        self._set_up(named("plates"), polygon, degree, as_printed)

    def component_norm(self, tau: Element) -> Expression:
        """The paper's component norm on Σ."""
        return super().component_norm(tau)


class _OnGrad(DiscreteComplex):
    Grad: DiscreteSpace
    edge_trace: Operator
    full_gradient: Operator
    gradient: Operator
    scalar_potential: Operator
    scalar_product: Form
    scalar_stabilisation: Form
    scalar_component_product: Form

    # On the second space.
    rot: Operator
    vector_potential: Operator
    vector_product: Form
    vector_stabilisation: Form
    vector_component_product: Form


class DeRhamComplex(_OnGrad):
    """The complex Grad → Rot → P^k of degree k on a polygon."""

    Rot: DiscreteSpace

    def __init__(self, polygon: PolygonLike, degree: int) -> None:
        super().__init__("de_rham", polygon, degree)


class RotRotComplex(_OnGrad):
    """The complex Grad → RotRot → W of degree k on a polygon."""

    RotRot: DiscreteSpace
    W: DiscreteSpace
    rot_trace: Operator
    full_curl: Operator
    rot_potential: Operator

    def __init__(self, polygon: PolygonLike, degree: int) -> None:
        super().__init__("rot_rot", polygon, degree)
