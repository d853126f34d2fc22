"""Every claim of every complex on every named polygon."""

import pytest

from ddrcheck import catalogue
from ddrcheck.geometry.centers import with_short_center
from ddrcheck.reporting.properties import require
from ddrcheck.verification.claims.listing import claims_of
from properties.support import degree_range


@pytest.mark.parametrize("polygon", catalogue())
def test_every_claim(complex, polygon):
    """At the lowest degree x_T is the centroid; above it, a point that is quicker to work with."""
    lowest, *higher = degree_range(complex)
    require(complex, claims_of(complex), catalogue()[polygon], lowest)
    for k in higher:
        require(complex, claims_of(complex), with_short_center(catalogue()[polygon]), k)
