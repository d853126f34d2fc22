"""Section 2 and the start of Section 3: the spaces, and integration by parts."""

from hypothesis import given

from properties.support import degrees, polygons, require


@given(polygon=polygons, k=degrees)
def test_dimensions(polygon, k):
    """`eq:dim.Holy.cHoly`, `eq:dim.VT`, `eq:dim.SigmaT`."""
    require("dimensions", polygon, k)


@given(polygon=polygons, k=degrees)
def test_decomposition(polygon, k):
    """P^m(T; 𝕊) = H^m ⊕ H^{c,m}."""
    require("decomposition", polygon, k)


@given(polygon=polygons, k=degrees)
def test_rot_isomorphism(polygon, k):
    """rot: H^{c,m+1} → P^m(T; ℝ²) is one to one and onto."""
    require("rot_isomorphism", polygon, k)


@given(polygon=polygons, k=degrees)
def test_integration_by_parts(polygon, k):
    """`eq:ibp.VT` and `eq:ibp.SigmaT`."""
    require("integration_by_parts", polygon, k)
