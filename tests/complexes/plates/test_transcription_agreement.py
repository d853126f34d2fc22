"""The fast path against the literal SymPy transcription, exactly, on whole bases."""

import pytest
from sympy import Matrix, expand, sympify

from ddrcheck import PlatesComplex, Polygon
from tests.complexes.plates.test_transcription_reference import DART, TRIANGLE, generic, tensor
from tests.complexes.plates.transcription import Transcription
from tests.complexes.transcription_calculus import x, y


@pytest.fixture(scope="module", params=[(TRIANGLE, 3), (DART, 3), (DART, 4)], ids=str)
def both(request):
    (vertices, edges, center), k = request.param
    polygon = Polygon(vertices, edges=edges, center=center)
    return Transcription(vertices, edges, center, k), PlatesComplex(polygon, k)


def same(a, b):
    return (Matrix([a]) - Matrix([b])).expand().is_zero_matrix


def as_dict(element, keys):
    return {key: sympify(element[key]) for key in keys}


def basis(space):
    return [space.element(Matrix.eye(space.dimension)[:, j]) for j in range(space.dimension)]


def test_interpolators(both):
    paper, fast = both
    v, tau = Matrix([x**3 * y**2, x * y**4 - x**5]), tensor(x**4 * y, x**2 * y**3 - x, y**5 + x**3)
    for expected, found in (
        (paper.interpolate_vector(v), fast.V.interpolate(v)),
        (paper.interpolate_tensor(tau), fast.Sigma.interpolate(tau)),
    ):
        assert [key for key in expected if not same(found[key], expected[key])] == []


@pytest.mark.slow
def test_operators_on_a_basis_of_v(both):
    paper, fast = both
    keys = paper.vector_basis()[0]
    assert len(paper.vector_basis()) == fast.V.dimension
    for element in basis(fast.V):
        v = as_dict(element, keys)
        assert same(fast.full_sym_curl(element), paper.full_sym_curl(v))
        assert same(fast.vector_potential(element), paper.vector_potential(v))
        for e, trace in enumerate(fast.boundary_function(element)):
            assert same(trace, paper.boundary_function(v, e))
        curl = fast.sym_curl(element)
        assert all(same(curl[key], value) for key, value in paper.sym_curl(v).items())


@pytest.mark.slow
def test_operators_on_a_basis_of_sigma(both):
    paper, fast = both
    keys = paper.tensor_basis()[0]
    assert len(paper.tensor_basis()) == fast.Sigma.dimension
    for element in basis(fast.Sigma):
        tau = as_dict(element, keys)
        assert same(fast.div_div(element), paper.div_div(tau))
        assert same(fast.tensor_potential(element), paper.tensor_potential(tau))
        for e, potential in enumerate(fast.edge_potential(element)):
            assert same(potential, paper.edge_potential(tau, e))


@pytest.mark.parametrize("form", ["stabilisation", "l2_product", "component_product"])
def test_products(both, form):
    paper, fast = both
    keys, size = paper.tensor_basis()[0], fast.Sigma.dimension
    a, b = (fast.Sigma.element([n**power % 13 + 1 for n in range(size)]) for power in (2, 3))
    expected = getattr(paper, form)(as_dict(a, keys), as_dict(b, keys))
    assert expand(getattr(fast, form)(a, b) - expected) == 0 != expected


def test_the_printed_signs_agree_too():
    vertices, edges, center = DART
    paper = Transcription(vertices, edges, center, 4, as_printed=True)
    fast = PlatesComplex(Polygon(vertices, edges=edges, center=center), 4, as_printed=True)
    element = fast.V.element([n * n % 11 + 1 for n in range(fast.V.dimension)])
    expected = paper.sym_curl(as_dict(element, generic(paper.vector_basis())))
    assert all(same(fast.sym_curl(element)[key], value) for key, value in expected.items())
