"""The SymPy transcription, against an independent prototype's values and hand computations."""

import json

import pytest
from sympy import Matrix, Rational, expand, sqrt, sympify

from tests.complexes.plates.transcription import Transcription
from tests.complexes.transcription_calculus import s, x, y
from tests.support import DATA, needs_shared

# Clockwise and non-convex, with edges in both directions.
DART = ([(0, 0), (1, 1), (0, 3), (3, 1)], [(0, 1), (2, 1), (2, 3), (0, 3)], (2, 1))
TRIANGLE = ([(0, 0), (1, 0), (0, 1)], [(0, 1), (1, 2), (2, 0)], ("1/4", "1/4"))


def tensor(t11, t12, t22):
    return Matrix([[t11, t12], [t12, t22]])


def generic(basis):
    """A combination of all the basis vectors, which interpolates no field of low degree."""
    zero = {key: 0 * value for key, value in basis[0].items()}
    return {
        key: sum(((n * n % 11 + 1) * b[key] for n, b in enumerate(basis)), zero[key]).expand()
        for key in zero
    }


@pytest.mark.slow
@needs_shared
@pytest.mark.parametrize("number", range(4))
def test_reference_values(number):
    reference = json.loads((DATA / "reference_values.json").read_text(encoding="utf-8"))
    case = reference["cases"][number]
    count = len(case["vertices"])
    edges = [sorted((i, (i + 1) % count)) for i in range(count)]
    paper = Transcription(case["vertices"], edges, case["center"], case["degree"])
    v = paper.interpolate_vector(Matrix(sympify(reference["v"])))
    tau = paper.interpolate_tensor(tensor(*sympify(reference["tau"])))
    point = dict(zip((x, y), sympify(reference["point"]), strict=True))

    assert paper.full_sym_curl(v).subs(point) == tensor(*sympify(case["full_sym_curl"]))
    assert paper.vector_potential(v).subs(point) == Matrix(sympify(case["vector_potential"]))
    assert paper.div_div(tau).subs(point) == Rational(case["div_div"])
    assert paper.tensor_potential(tau).subs(point) == tensor(*sympify(case["tensor_potential"]))


@pytest.mark.parametrize("k", [3, 4])
def test_bases_have_the_stated_sizes(k):
    paper = Transcription(*DART, k)
    assert len(paper.vector_basis()) == k * (k - 1) + 8 * k
    assert len(paper.tensor_basis()) == 3 * k * (k - 1) // 2 + 8 * k - 3


@pytest.mark.parametrize("as_printed", [False, True])
def test_only_the_corrected_signs_give_a_complex_and_lemma_4(as_printed):
    paper = Transcription(*DART, 4, as_printed)
    v = generic(paper.vector_basis())
    curl = paper.sym_curl(v)
    assert (paper.div_div(curl) == 0) is not as_printed
    assert (paper.tensor_potential(curl) == paper.full_sym_curl(v)) is not as_printed


def test_stabilisation_vanishes_on_polynomials_only():
    paper = Transcription(*DART, 3)
    field = tensor(x * y, x**2 - y, y**2 + 1)
    polynomial, other = paper.interpolate_tensor(field), generic(paper.tensor_basis())
    assert paper.stabilisation(polynomial, other) == 0
    assert paper.stabilisation(other, other) > 0
    assert paper.l2_product(polynomial, polynomial) == paper.inner(field, field)


def test_component_product_by_hand():
    paper = Transcription(*TRIANGLE, 3)
    a = paper.interpolate_tensor(tensor(0, 0, 0)) | {
        ("edge_normal_normal", 0): sympify(1),
        ("edge_shear", 1): s,
        ("vertex_tensor", 2): tensor(0, 1, 0),
    }
    h = sqrt(2)
    assert paper.component_product(a, a) == expand(h + h**3 * sqrt(2) / 3 + h**2 * 2)
