"""Each claim on drawn polygons and degrees."""

from hypothesis import given

from properties.support import degrees, polygons, require


@given(polygon=polygons, k=degrees)
def test_dimensions(polygon, k):
    """`eq:dim.Holy.cHoly`, `eq:dim.VT`, `eq:dim.SigmaT`."""
    require("plates", "dimensions", polygon, k)


@given(polygon=polygons, k=degrees)
def test_decomposition(polygon, k):
    """P^m(T; 𝕊) = H^m ⊕ H^{c,m}."""
    require("plates", "decomposition", polygon, k)


@given(polygon=polygons, k=degrees)
def test_rot_isomorphism(polygon, k):
    """rot: H^{c,m+1} → P^m(T; ℝ²) is one to one and onto."""
    require("plates", "rot_isomorphism", polygon, k)


@given(polygon=polygons, k=degrees)
def test_integration_by_parts(polygon, k):
    """`eq:ibp.VT` and `eq:ibp.SigmaT`."""
    require("plates", "integration_by_parts", polygon, k)


@given(polygon=polygons, k=degrees)
def test_boundary_trace(polygon, k):
    """v_∂ is well posed and continuous, and is the trace of v on P^k."""
    require("plates", "boundary_trace", polygon, k)


@given(polygon=polygons, k=degrees)
def test_sym_curl_consistency(polygon, k):
    """C I_V v = sym curl v on P^k."""
    require("plates", "sym_curl_consistency", polygon, k)


@given(polygon=polygons, k=degrees)
def test_vector_potential_consistency(polygon, k):
    """P_V I_V v = v on P^k, and π^{k−2} P_V v = v_T."""
    require("plates", "vector_potential_consistency", polygon, k)


@given(polygon=polygons, k=degrees)
def test_edge_potential_consistency(polygon, k):
    """P_E I_Σ τ = τ n·n on P^{k−1}."""
    require("plates", "edge_potential_consistency", polygon, k)


@given(polygon=polygons, k=degrees)
def test_tensor_potential_consistency(polygon, k):
    """P_Σ I_Σ τ = τ on P^{k−1}, and P_Σ projects back on the cell unknowns."""
    require("plates", "tensor_potential_consistency", polygon, k)


@given(polygon=polygons, k=degrees)
def test_stabilisation(polygon, k):
    """ker s = I_Σ P^{k−1}, and the discrete L² product is definite."""
    require("plates", "stabilisation", polygon, k)


@given(polygon=polygons, k=degrees)
def test_sym_curl_commutation(polygon, k):
    """sym curl I_V = I_Σ sym curl on P^k; above k, outside `cell_complement`."""
    require("plates", "sym_curl_commutation", polygon, k)


@given(polygon=polygons, k=degrees)
def test_div_div_commutation(polygon, k):
    """DD I_Σ = π^{k−2} div div."""
    require("plates", "div_div_commutation", polygon, k)


@given(polygon=polygons, k=degrees)
def test_potential_curl(polygon, k):
    """Lemma 4: P_Σ ∘ sym curl = C."""
    require("plates", "potential_curl", polygon, k)


@given(polygon=polygons, k=degrees)
def test_complex(polygon, k):
    """div div ∘ sym curl = 0."""
    require("plates", "complex", polygon, k)


@given(polygon=polygons, k=degrees)
def test_kernel(polygon, k):
    """ker sym curl = I_V RT¹."""
    require("plates", "kernel", polygon, k)


@given(polygon=polygons, k=degrees)
def test_exactness(polygon, k):
    """im sym curl = ker div div."""
    require("plates", "exactness", polygon, k)


@given(polygon=polygons, k=degrees)
def test_surjectivity(polygon, k):
    """im div div = P^{k−2}."""
    require("plates", "surjectivity", polygon, k)
