"""The norm equivalences and the Poincaré constants do not depend on the size of the cell."""

from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from ddrcheck.complexes import named
from ddrcheck.verification.constants import stability_constants
from properties.support import degrees_of, scaled, share, small_polygons

scales = st.integers(-6, 6).filter(bool).map(lambda power: Fraction(7) ** power)


@share(0.08)
@given(polygon=small_polygons, k=degrees_of("de_rham", 4), scale=scales)
def test_scaling_changes_no_constant(polygon, k, scale):
    ours, theirs = (
        stability_constants(named("de_rham"), p, k, 20) for p in (polygon, scaled(polygon, scale))
    )
    assert ours == theirs
