"""Theorem 3: the complex is exact on a contractible polygon."""

from hypothesis import given

from properties.support import degrees, polygons, require


@given(polygon=polygons, k=degrees)
def test_complex(polygon, k):
    """div div ∘ sym curl = 0."""
    require("complex", polygon, k)


@given(polygon=polygons, k=degrees)
def test_kernel(polygon, k):
    """ker sym curl = I_V RT¹."""
    require("kernel", polygon, k)


@given(polygon=polygons, k=degrees)
def test_exactness(polygon, k):
    """im sym curl = ker div div."""
    require("exactness", polygon, k)


@given(polygon=polygons, k=degrees)
def test_surjectivity(polygon, k):
    """im div div = P^{k−2}."""
    require("surjectivity", polygon, k)
