"""Section 3: the reconstructions are consistent on polynomials."""

from hypothesis import given

from properties.support import degrees, polygons, require


@given(polygon=polygons, k=degrees)
def test_boundary_trace(polygon, k):
    """v_∂ is well posed and continuous, and is the trace of v on P^k."""
    require("boundary_trace", polygon, k)


@given(polygon=polygons, k=degrees)
def test_sym_curl_consistency(polygon, k):
    """C I_V v = sym curl v on P^k."""
    require("sym_curl_consistency", polygon, k)


@given(polygon=polygons, k=degrees)
def test_vector_potential_consistency(polygon, k):
    """P_V I_V v = v on P^k, and π^{k−2} P_V v = v_T."""
    require("vector_potential_consistency", polygon, k)


@given(polygon=polygons, k=degrees)
def test_edge_potential_consistency(polygon, k):
    """P_E I_Σ τ = τ n·n on P^{k−1}."""
    require("edge_potential_consistency", polygon, k)


@given(polygon=polygons, k=degrees)
def test_tensor_potential_consistency(polygon, k):
    """P_Σ I_Σ τ = τ on P^{k−1}, and P_Σ projects back on the cell unknowns."""
    require("tensor_potential_consistency", polygon, k)


@given(polygon=polygons, k=degrees)
def test_stabilisation(polygon, k):
    """ker s = I_Σ P^{k−1}, and the discrete L² product is definite."""
    require("stabilisation", polygon, k)
