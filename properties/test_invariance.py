"""No complex depends on how a polygon is described, and its constants do not depend on its size."""

from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from ddrcheck.verification.constants.local import proved_constants
from properties.support import degree_range, scaled, share, small_polygons

scales = st.integers(-6, 6).filter(bool).map(lambda power: Fraction(7) ** power)


@share(0.08)
@given(polygon=small_polygons, step=st.integers(0, 1), scale=scales)
def test_scaling_and_reversing_edges_change_no_constant(complex, polygon, step, scale):
    edges = [(j, i) if number != 1 else (i, j) for number, (i, j) in enumerate(polygon.edges)]
    image, k = scaled(polygon, scale).replace(edges=edges), degree_range(complex)[: step + 1][-1]
    assert proved_constants(complex, image, k, 20) == proved_constants(complex, polygon, k, 20)
