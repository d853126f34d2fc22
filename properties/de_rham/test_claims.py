"""Each claim on drawn polygons and degrees."""

from hypothesis import given

from properties.support import degrees_of, polygons, require

degrees = degrees_of("de_rham")


@given(polygon=polygons, k=degrees)
def test_dimensions(polygon, k):
    """The spaces have their dimensions."""
    require("de_rham", "dimensions", polygon, k)


@given(polygon=polygons, k=degrees)
def test_decomposition(polygon, k):
    """P^m(T; ℝ²) = R^m ⊕ R^{c,m}."""
    require("de_rham", "decomposition", polygon, k)


@given(polygon=polygons, k=degrees)
def test_div_isomorphism(polygon, k):
    """div: R^{c,m} → P^{m−1} is one to one and onto."""
    require("de_rham", "div_isomorphism", polygon, k)


@given(polygon=polygons, k=degrees)
def test_integration_by_parts(polygon, k):
    """The formulas for grad and for rot."""
    require("de_rham", "integration_by_parts", polygon, k)


@given(polygon=polygons, k=degrees)
def test_edge_trace_consistency(polygon, k):
    """q_∂ is well posed and continuous, and is the trace of q on P^{k+1}."""
    require("de_rham", "edge_trace_consistency", polygon, k)


@given(polygon=polygons, k=degrees)
def test_gradient_consistency(polygon, k):
    """G I q = grad q on P^{k+1}."""
    require("de_rham", "gradient_consistency", polygon, k)


@given(polygon=polygons, k=degrees)
def test_scalar_potential_consistency(polygon, k):
    """P I q = q on P^{k+1}, and π^{k−1} P q = q_T."""
    require("de_rham", "scalar_potential_consistency", polygon, k)


@given(polygon=polygons, k=degrees)
def test_vector_potential_consistency(polygon, k):
    """P I v = v on P^k, and P projects back on the cell unknowns."""
    require("de_rham", "vector_potential_consistency", polygon, k)


@given(polygon=polygons, k=degrees)
def test_gradient_commutation(polygon, k):
    """gradient ∘ I = I ∘ grad."""
    require("de_rham", "gradient_commutation", polygon, k)


@given(polygon=polygons, k=degrees)
def test_rot_commutation(polygon, k):
    """C ∘ I = π^k ∘ rot."""
    require("de_rham", "rot_commutation", polygon, k)


@given(polygon=polygons, k=degrees)
def test_complex(polygon, k):
    """C ∘ gradient = 0."""
    require("de_rham", "complex", polygon, k)


@given(polygon=polygons, k=degrees)
def test_kernel(polygon, k):
    """ker gradient = I ℝ."""
    require("de_rham", "kernel", polygon, k)


@given(polygon=polygons, k=degrees)
def test_surjectivity(polygon, k):
    """im C = P^k."""
    require("de_rham", "surjectivity", polygon, k)


@given(polygon=polygons, k=degrees)
def test_exactness(polygon, k):
    """im gradient = ker C."""
    require("de_rham", "exactness", polygon, k)


@given(polygon=polygons, k=degrees)
def test_potential_gradient(polygon, k):
    """P ∘ gradient = G."""
    require("de_rham", "potential_gradient", polygon, k)


@given(polygon=polygons, k=degrees)
def test_scalar_stabilisation(polygon, k):
    """ker s = I P^{k+1}, and the product on Grad is definite."""
    require("de_rham", "scalar_stabilisation", polygon, k)


@given(polygon=polygons, k=degrees)
def test_vector_stabilisation(polygon, k):
    """ker s = I P^k, and the product on Rot is definite."""
    require("de_rham", "vector_stabilisation", polygon, k)
