"""Section 3: the diagram commutes."""

from hypothesis import given

from properties.support import degrees, polygons, require


@given(polygon=polygons, k=degrees)
def test_sym_curl_commutation(polygon, k):
    """sym curl I_V = I_Σ sym curl on P^k; above k, outside `cell_complement`."""
    require("sym_curl_commutation", polygon, k)


@given(polygon=polygons, k=degrees)
def test_div_div_commutation(polygon, k):
    """DD I_Σ = π^{k−2} div div."""
    require("div_div_commutation", polygon, k)


@given(polygon=polygons, k=degrees)
def test_potential_curl(polygon, k):
    """Lemma 4: P_Σ ∘ sym curl = C."""
    require("potential_curl", polygon, k)
