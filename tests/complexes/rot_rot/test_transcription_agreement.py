"""The fast path against the literal SymPy transcription, exactly, on whole bases."""

import pytest
from sympy import expand

from ddrcheck import Polygon, RotRotComplex
from tests.complexes.de_rham.test_transcription_agreement import Q, V
from tests.complexes.plates.test_transcription_agreement import as_dict, basis, same
from tests.complexes.plates.test_transcription_reference import DART, TRIANGLE
from tests.complexes.rot_rot.transcription import Transcription


@pytest.fixture(scope="module", params=[(DART, 0), (TRIANGLE, 1)], ids=str)
def both(request):
    (vertices, edges, center), k = request.param
    polygon = Polygon(vertices, edges=edges, center=center)
    return Transcription(vertices, edges, center, k), RotRotComplex(polygon, k)


def differing(found, expected):
    return [key for key in expected if not same(found[key], expected[key])]


def test_interpolators(both):
    paper, fast = both
    assert differing(fast.RotRot.interpolate(V), paper.interpolate_vector(V)) == []
    assert differing(fast.W.interpolate(Q), paper.interpolate_rot(Q)) == []


def test_the_sequence_on_bases(both):
    paper, fast = both
    for element in basis(fast.Grad):
        q = as_dict(element, paper.interpolate_scalar(Q))
        assert differing(fast.gradient(element), paper.gradient(q)) == []
    for element in basis(fast.RotRot):
        v = as_dict(element, paper.interpolate_vector(V))
        assert differing(fast.rot(element), paper.discrete_rot(v)) == []
        assert same(fast.vector_potential(element), paper.vector_potential(v))


def test_operators_on_a_basis_of_w(both):
    paper, fast = both
    for element in basis(fast.W):
        r = as_dict(element, paper.interpolate_rot(Q))
        assert same(fast.full_curl(element), paper.full_curl(r))
        assert same(fast.rot_potential(element), paper.rot_potential(r))
        for e, trace in enumerate(fast.rot_trace(element)):
            assert same(trace, paper.edge_trace(r, e))


@pytest.mark.parametrize("form", ["stabilisation", "product", "component_product"])
def test_products(both, form):
    paper, fast = both
    space, keys = fast.RotRot, paper.interpolate_vector(V)
    a, b = (space.element([n**power % 13 + 1 for n in range(space.dimension)]) for power in (2, 3))
    expected = getattr(paper, f"vector_{form}")(as_dict(a, keys), as_dict(b, keys))
    assert expand(getattr(fast, f"vector_{form}")(a, b) - expected) == 0 != expected
