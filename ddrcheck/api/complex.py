"""The entry point of the API."""

from collections.abc import Callable, Sequence
from typing import Any

import sympy

from ddrcheck.algebra.basis import Basis, flatten
from ddrcheck.algebra.matrix import Matrix
from ddrcheck.algebra.moments import Moments
from ddrcheck.algebra.polynomial import Field
from ddrcheck.api.coordinates import Coordinates
from ddrcheck.api.elements import DiscreteSpace, Element
from ddrcheck.api.fields import Expression
from ddrcheck.api.operators import Blocks, Form, Operator
from ddrcheck.claims.registry import CLAIMS, check_all
from ddrcheck.claims.verdict import Verdict, Verdicts
from ddrcheck.errors import InputError, quoted
from ddrcheck.formats.sources import PolygonLike, as_polygon
from ddrcheck.plates import products
from ddrcheck.plates.local_complex import LocalComplex
from ddrcheck.plates.polynomial_spaces import scalars, tensors, vectors
from ddrcheck.plates.spaces import Block, Shape, Space


class PlatesComplex:
    """The complex V → Σ → P^{k−2} of degree k on a polygon, a list of vertices, a name or a file.

    Spaces: `V`, `Sigma`.
    Operators on V: `boundary_function`, `full_sym_curl`, `sym_curl`, `vector_potential`.
    Operators on Σ: `div_div`, `edge_potential`, `tensor_potential`.
    Forms on Σ: `stabilisation`, `l2_product`, `component_product`.
    `as_printed` takes the edge signs of the arXiv text, with which it is not a complex.
    """

    def __init__(
        self,
        polygon: PolygonLike,
        degree: int,
        *,
        as_printed: bool = False,
    ) -> None:
        self.polygon = as_polygon(polygon)
        self._local = local = LocalComplex(self.polygon, degree, as_printed)
        self.degree = k = local.k
        vector, tensor = local.vector, local.tensor

        self.V = DiscreteSpace(
            local.vector_space, k, lambda v: local.interpolated_vector(v).v.blocks
        )
        self.Sigma = DiscreteSpace(
            local.tensor_space, k, lambda tau: local.interpolated_tensor(tau).tau.blocks
        )
        self.boundary_function = self._on_edges(
            "boundary_function", self.V, Shape(2, k), lambda v: vector(v).boundary
        )
        self.full_sym_curl = self._on_cell(
            "full_sym_curl", self.V, tensors(k - 1), lambda v: vector(v).full_sym_curl
        )
        self.sym_curl = Operator(
            "sym_curl", self.V, self.Sigma, lambda v: vector(v).sym_curl(as_printed).blocks
        )
        self.vector_potential = self._on_cell(
            "vector_potential", self.V, vectors(k), lambda v: vector(v).potential
        )
        self.div_div = self._on_cell(
            "div_div", self.Sigma, scalars(k - 2), lambda tau: tensor(tau).div_div
        )
        self.edge_potential = self._on_edges(
            "edge_potential",
            self.Sigma,
            Shape(1, k - 1),
            lambda tau: [(scalar,) for scalar in tensor(tau).edge_potentials],
        )
        self.tensor_potential = self._on_cell(
            "tensor_potential", self.Sigma, tensors(k - 1), lambda tau: tensor(tau).potential
        )
        self.stabilisation = Form(
            self.Sigma, lambda tau: products.stabilisation(t := tensor(tau), t.potential.field)
        )
        self.l2_product = Form(
            self.Sigma, lambda tau: products.l2_product(t := tensor(tau), t.potential)
        )
        self.component_product = Form(
            self.Sigma, lambda tau: products.component_norm(local.cell, tensor(tau).tau)
        )

    @property
    def dimensions(self) -> dict[str, int]:
        """Of V, Sigma and P."""
        return dict(self._local.homology.dimensions)

    @property
    def ranks(self) -> dict[str, int]:
        """The proved ranks of sym_curl and div_div."""
        return dict(self._local.homology.ranks)

    @property
    def cohomology(self) -> tuple[int, int, int] | None:
        """(3, 0, 0) if the complex is exact; None if the sequence is not a complex."""
        return self._local.homology.cohomology

    def component_norm(self, tau: Element) -> Expression:
        """The paper's component norm on Σ."""
        return sympy.sqrt(self.component_product(tau, tau))

    def check(self, claim: str) -> Verdict:
        """The proved verdict on one claim."""
        if claim not in CLAIMS:
            raise InputError(f"no claim {quoted(claim)}; there are {', '.join(CLAIMS)}")
        return CLAIMS[claim](self._local)

    def check_all(self) -> Verdicts:
        """A tuple of the verdicts on every claim. It is true only if all pass."""
        return check_all(self._local)

    def __repr__(self) -> str:
        printed = ", as_printed=True" if self._local.as_printed else ""
        return f"PlatesComplex({self.polygon!r}, {self.degree}{printed})"

    def _on_cell(
        self,
        name: str,
        source: DiscreteSpace,
        basis: Basis,
        image: Callable[[Blocks], Moments[Any]],
    ) -> Operator:
        target = Coordinates(Space(name, self._local.cell, {"cell": basis}, {}), by_moments=False)
        return Operator(
            name, source, target, lambda v: {Block("cell"): flatten(image(v).field, basis.degree)}
        )

    def _on_edges(
        self,
        name: str,
        source: DiscreteSpace,
        shape: Shape,
        images: Callable[[Blocks], Sequence[Field[Matrix]]],
    ) -> Operator:
        def action(blocks: Blocks) -> Blocks:
            traces = enumerate(images(blocks))
            return {Block("edge", e): flatten(trace, shape.degree) for e, trace in traces}

        target = Coordinates(Space(name, self._local.cell, {}, {"edge": shape}), by_moments=False)
        return Operator(name, source, target, action)
