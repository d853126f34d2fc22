"""Every claim on every named polygon."""

import pytest

from ddrcheck import PlatesComplex, catalogue
from properties.support import GREATEST_DEGREE, require


@pytest.mark.parametrize("k", range(3, GREATEST_DEGREE + 1))
@pytest.mark.parametrize("name", catalogue())
def test_every_claim(name, k):
    polygon = catalogue()[name]
    plates = PlatesComplex(polygon, k)
    for verdict in plates.check_all():
        if not verdict:
            require(verdict.name, polygon, k)
        assert verdict
    assert plates.cohomology == (3, 0, 0)
