"""Every claim of every complex on every named polygon."""

import pytest

from ddrcheck import catalogue
from ddrcheck.complexes import REGISTRY, named
from properties.support import GREATEST_DEGREE, public_class, require


@pytest.mark.parametrize("step", range(GREATEST_DEGREE - 2))
@pytest.mark.parametrize("polygon", catalogue())
@pytest.mark.parametrize("name", REGISTRY)
def test_every_claim(name, polygon, step):
    polygon, k = catalogue()[polygon], named(name).least_degree + step
    complex = public_class(name)(polygon, k)
    for verdict in complex.check_all():
        if not verdict:
            require(name, verdict.name, polygon, k)
        assert verdict
    assert complex.cohomology == (named(name).kernel_dimension, 0, 0)
