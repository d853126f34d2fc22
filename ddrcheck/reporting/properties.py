"""The claims of a complex as Hypothesis properties, which shrink a polygon that fails."""

from collections.abc import Collection, Sequence
from functools import lru_cache

import hypothesis
from hypothesis import strategies as st

from ddrcheck import strategies
from ddrcheck.discrete.interface import Complex
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.verdict import Verdict
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.reporting.verification import reproduction
from ddrcheck.verification.claims.listing import claims_of


def search(
    complex: Complex,
    claims: Collection[str],
    degrees: Sequence[int],
    examples: int,
    max_vertices: int,
    seed: int,
    ahead: bool = False,
) -> None:
    """Raise AssertionError if one of the claims fails on a drawn polygon."""
    __tracebackhide__ = True

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=examples,
        deadline=None,
        database=None,
        phases=(hypothesis.Phase.generate, hypothesis.Phase.shrink),
        print_blob=False,
        report_multiple_bugs=False,
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    @hypothesis.given(polygon=strategies.polygons(max_vertices), k=st.sampled_from(degrees))
    def claims_hold(polygon: Polygon, k: int) -> None:
        __tracebackhide__ = True
        require(complex, claims, polygon, k, ahead)

    claims_hold()


def require(
    complex: Complex, claims: Collection[str], polygon: Polygon, k: int, ahead: bool = False
) -> None:
    """Fail, with a witness and a line that reproduces it, unless the claims hold.

    The claims share most of their work, so the others may be done `ahead`, for later searches.
    """
    __tracebackhide__ = True
    local, known = LocalComplex(complex, polygon, k), _known(complex, polygon, k)
    local.verdicts = known
    for verdict in (claim(local) for name, claim in claims_of(complex).items() if name in claims):
        if not verdict:
            replay = reproduction(complex, polygon.replace(name=""), k, verdict.name)
            raise AssertionError(f"{verdict}\non {polygon!r} at k = {k}\nReproduce with:\n{replay}")
    if ahead:
        all(claim(local) for claim in claims_of(complex).values())


@lru_cache(512)
def _known(complex: Complex, polygon: Polygon, k: int) -> dict[str, Verdict]:
    return {}
