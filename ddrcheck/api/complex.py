"""A complex on one polygon at one degree, for notebooks and scripts."""

from __future__ import annotations

import os
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import sympy

from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.api.elements import DiscreteSpace, Element
from ddrcheck.api.fields import Expression
from ddrcheck.api.operators import Form, Operator
from ddrcheck.complexes import chosen
from ddrcheck.discrete.families import Reconstruction
from ddrcheck.discrete.interface import Complex
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.squares import Square, component_squares
from ddrcheck.discrete.verdict import Verdict, Verdicts
from ddrcheck.formats.sources import PolygonLike, as_polygon
from ddrcheck.runtime.errors import InputError, quoted
from ddrcheck.verification.claims.cells import check_all
from ddrcheck.verification.claims.listing import claims_of


class DiscreteComplex:
    """Any complex on a polygon, a list of vertices, a name or a file.

    The `complex` is what `declare` returned, or what `--complex` takes. Its spaces, operators,
    products and stabilisations are attributes, under the names that the definition gave them.
    """

    def __init__(
        self, complex: Complex | str | os.PathLike[str], polygon: PolygonLike, degree: int
    ) -> None:
        self._set_up(chosen(complex), polygon, degree, False)

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...

    @property
    def dimensions(self) -> dict[str, int]:
        """Of each space of the sequence."""
        return dict(self._local.homology.dimensions)

    @property
    def ranks(self) -> dict[str, int]:
        """The proved ranks of the operators of the sequence."""
        return dict(self._local.homology.figures.ranks)

    @property
    def cohomology(self) -> tuple[int, ...] | None:
        """Its dimension at each space; None if the sequence is not a complex."""
        return self._local.homology.figures.cohomology

    def check(self, claim: str) -> Verdict:
        """The proved verdict on one claim."""
        claims = claims_of(self._local.complex)
        if claim not in claims:
            raise InputError(f"no claim {quoted(claim)}; there are {', '.join(claims)}")
        return claims[claim](self._local)

    def check_all(self) -> Verdicts:
        """A tuple of the verdicts on every claim. It is true only if all pass."""
        return check_all(self._local)

    def component_norm(self, element: Element) -> Expression:
        """The L² norms of an element's unknowns together, each with its power of h_T."""
        own = (space for space in self._spaces.values() if space == getattr(element, "space", None))
        space = next(own, [*self._spaces.values()][-1])
        return sympy.sqrt(Form(space, _components)(element, element))

    def __repr__(self) -> str:
        local, is_general = self._local, type(self) is DiscreteComplex
        first, printed = f"{local.complex!r}, " * is_general, ", as_printed=True" * local.as_printed
        return f"{type(self).__name__}({first}{self.polygon!r}, {self.degree}{printed})"

    def _set_up(
        self, complex: Complex, polygon: PolygonLike, degree: int, as_printed: bool
    ) -> None:
        self.polygon = as_polygon(polygon)
        self._local = local = LocalComplex(complex, self.polygon, degree, as_printed)
        self.degree = local.k
        self._spaces = spaces = {name: DiscreteSpace(local, name) for name in complex.space}
        members: dict[str, object] = dict(spaces)
        for operator in complex.operators:
            target = spaces[operator.target] if isinstance(operator.target, str) else None
            members[operator.name] = Operator([operator.name], spaces[operator.source], target)
        for product in complex.products:
            forms: dict[str, Callable[[Reconstruction], list[Square[Matrix]]]] = {
                f"{product.prefix}_component_product".lstrip("_"): _components,
                product.name: product.squares,
                product.stabilisation: partial(_stabilisation, product.stabilisation),
            }
            members |= {name: Form(spaces[product.space], form) for name, form in forms.items()}
        vars(self).update(members)


def _components(u: Reconstruction) -> list[Square[Any]]:
    return component_squares(u.space, u.blocks)


def _stabilisation(name: str, u: Reconstruction) -> list[Square[Matrix]]:
    return list(u.stabilisation(name))
