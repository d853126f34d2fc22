"""What the public class of every complex can do."""

from ddrcheck.api.elements import DiscreteSpace
from ddrcheck.api.operators import Form, Operator
from ddrcheck.discrete.interface import Complex
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.verdict import Verdict, Verdicts
from ddrcheck.formats.sources import PolygonLike, as_polygon
from ddrcheck.runtime.errors import InputError, quoted
from ddrcheck.verification.claims.cells import check_all


class DiscreteComplex:
    """A subclass names its spaces, operators and forms as attributes."""

    def __init__(
        self, complex: Complex, polygon: PolygonLike, degree: int, as_printed: bool = False
    ) -> None:
        self.polygon = as_polygon(polygon)
        self._local = local = LocalComplex(complex, self.polygon, degree, as_printed)
        self.degree = local.k
        self._spaces = {name: DiscreteSpace(local, name) for name in complex.space}

    @property
    def dimensions(self) -> dict[str, int]:
        """Of the two discrete spaces and of P."""
        return dict(self._local.homology.dimensions)

    @property
    def ranks(self) -> dict[str, int]:
        """The proved ranks of the two operators of the sequence."""
        return dict(self._local.homology.figures.ranks)

    @property
    def cohomology(self) -> tuple[int, int, int] | None:
        """Its dimension at each space; None if the sequence is not a complex."""
        return self._local.homology.figures.cohomology

    def check(self, claim: str) -> Verdict:
        """The proved verdict on one claim."""
        claims = self._local.complex.claim
        if claim not in claims:
            raise InputError(f"no claim {quoted(claim)}; there are {', '.join(claims)}")
        return claims[claim](self._local)

    def check_all(self) -> Verdicts:
        """A tuple of the verdicts on every claim. It is true only if all pass."""
        return check_all(self._local)

    def __repr__(self) -> str:
        printed = ", as_printed=True" if self._local.as_printed else ""
        return f"{type(self).__name__}({self.polygon!r}, {self.degree}{printed})"

    def _operator(self, name: str) -> Operator:
        declared = self._local.complex.operator[name]
        target = self._spaces[declared.target] if isinstance(declared.target, str) else None
        return Operator([name], self._spaces[declared.source], target)

    def _forms(self, name: str) -> tuple[Form, Form, Form]:
        """A product, its stabilisation, and the product of the component norm."""
        product = self._local.complex.product[name]
        space = self._spaces[product.space]
        return (
            Form(space, product.squares),
            Form(space, product.stabilisation),
            Form(space, product.component_norm),
        )
