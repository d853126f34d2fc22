"""Every claim on one cell, in the order of the paper."""

from collections.abc import Callable

from ddrcheck.claims import (
    commutation,
    consistency,
    edges,
    integration,
    polynomial_spaces,
    products,
    sequence,
)
from ddrcheck.claims.verdict import Verdict, Verdicts
from ddrcheck.plates.local_complex import LocalComplex

_IN_ORDER: tuple[Callable[[LocalComplex], Verdict], ...] = (
    polynomial_spaces.dimensions,
    polynomial_spaces.decomposition,
    polynomial_spaces.rot_isomorphism,
    integration.integration_by_parts,
    edges.boundary_trace,
    consistency.sym_curl_consistency,
    consistency.vector_potential_consistency,
    edges.edge_potential_consistency,
    consistency.tensor_potential_consistency,
    commutation.sym_curl_commutation,
    commutation.div_div_commutation,
    sequence.complex,
    sequence.kernel,
    sequence.surjectivity,
    sequence.exactness,
    commutation.potential_curl,
    products.stabilisation,
)
CLAIMS = {check.__name__: check for check in _IN_ORDER}


def check_all(local: LocalComplex) -> Verdicts:
    """The verdict on every claim."""
    return Verdicts(check(local) for check in CLAIMS.values())
