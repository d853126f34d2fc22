"""The fast path against the literal SymPy transcription, exactly, on whole bases."""

import pytest
from sympy import Matrix, expand

from ddrcheck import DeRhamComplex, Polygon
from tests.complexes.de_rham.transcription import Transcription
from tests.complexes.plates.test_transcription_agreement import as_dict, basis, same
from tests.complexes.plates.test_transcription_reference import DART, TRIANGLE
from tests.complexes.transcription_calculus import x, y

Q, V = x**3 * y**2 - y**4, Matrix([x**3 * y**2, x * y**4 - x**5])


@pytest.fixture(scope="module", params=[(DART, 0), (DART, 1), (TRIANGLE, 2)], ids=str)
def both(request):
    (vertices, edges, center), k = request.param
    polygon = Polygon(vertices, edges=edges, center=center)
    return Transcription(vertices, edges, center, k), DeRhamComplex(polygon, k)


def test_interpolators(both):
    paper, fast = both
    for expected, found in (
        (paper.interpolate_scalar(Q), fast.Grad.interpolate(Q)),
        (paper.interpolate_vector(V), fast.Rot.interpolate(V)),
    ):
        assert [key for key in expected if not same(found[key], expected[key])] == []


def test_operators_on_a_basis_of_grad(both):
    paper, fast = both
    for element in basis(fast.Grad):
        q = as_dict(element, paper.interpolate_scalar(Q))
        assert same(fast.full_gradient(element), paper.full_gradient(q))
        assert same(fast.scalar_potential(element), paper.scalar_potential(q))
        for e, trace in enumerate(fast.edge_trace(element)):
            assert same(trace, paper.edge_trace(q, e))
        gradient = fast.gradient(element)
        assert all(same(gradient[key], value) for key, value in paper.gradient(q).items())


def test_operators_on_a_basis_of_rot(both):
    paper, fast = both
    for element in basis(fast.Rot):
        v = as_dict(element, paper.interpolate_vector(V))
        assert same(fast.rot(element), paper.rot(v))
        assert same(fast.vector_potential(element), paper.vector_potential(v))


@pytest.mark.parametrize("form", ["stabilisation", "product", "component_product"])
@pytest.mark.parametrize("kind", ["scalar", "vector"])
def test_products(both, kind, form):
    paper, fast = both
    space, keys = (
        (fast.Grad, paper.interpolate_scalar(Q))
        if kind == "scalar"
        else (fast.Rot, paper.interpolate_vector(V))
    )
    a, b = (space.element([n**power % 13 + 1 for n in range(space.dimension)]) for power in (2, 3))
    expected = getattr(paper, f"{kind}_{form}")(as_dict(a, keys), as_dict(b, keys))
    assert expand(getattr(fast, f"{kind}_{form}")(a, b) - expected) == 0 != expected
