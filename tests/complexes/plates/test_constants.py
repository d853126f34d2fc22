"""Each constant against SciPy, on the matrices that the API hands out."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from scipy.linalg import block_diag, eigh, eigvalsh, hilbert

from ddrcheck import PlatesComplex, Polygon, catalogue
from ddrcheck.complexes import named
from ddrcheck.verification.constants.local import proved_constants, values_data
from tests.complexes.support import POLYGON, gram


def constants(polygon, k, digits):
    return values_data(proved_constants(named("plates"), polygon, k, digits))


@pytest.mark.parametrize("k", [3, 4])
def test_lemma_9_and_proposition_8(k):
    plates, h = PlatesComplex(POLYGON, k), float(POLYGON.diameter_squared) ** 0.5
    norm, points = plates.component_product.matrix().to_numpy(), np.array(POLYGON.points, float)
    lengths = [np.linalg.norm(points[i] - points[j]) for i, j in POLYGON.edges]
    masses = {
        "div_div": h**4 * gram(POLYGON, k - 2),
        "edge_potential": block_diag(*(h * length * hilbert(k) for length in lengths)),
        "tensor_potential": np.kron(gram(POLYGON, k - 1), np.diag([1, 2, 1])),
    }
    found = constants(POLYGON, k, 12)
    ratios = eigvalsh(plates.l2_product.matrix().to_numpy(), norm)[[0, -1]] ** 0.5
    assert list(map(float, found["norm_ratio"])) == pytest.approx(ratios, rel=1e-6)
    for name, mass in masses.items():
        matrix = getattr(plates, name).matrix().to_numpy()
        expected = eigvalsh(matrix.T @ mass @ matrix, norm)[-1] ** 0.5
        assert float(found[f"{name}_bound"]) == pytest.approx(expected, rel=1e-8), name


def test_proposition_10_is_labelled_a_lower_bound(cli):
    assert cli("constants", "dart", "-k", 3, "--json").json["results"][0]["lower_bounds"] == [
        "interpolator_bound"
    ]
    assert cli("constants", "dart", "-k", 3).out.count("(a lower bound)") == 1


@pytest.mark.parametrize("height", [1 / 8, 1 / 64])
def test_the_bound_on_the_interpolator_against_closed_form_integrals(height):
    powers = [(a, b) for a, b in product(range(5), repeat=2) if a + b <= 4]
    rectangle = Polygon([(0, 0), (1, 0), (1, height), (0, height)])
    plates, h2 = PlatesComplex(rectangle, 3), 1 + height**2
    fields = [
        [f"x^{a} * y^{b}" if c == i else 0 for c in range(3)] for a, b in powers for i in range(3)
    ]
    images = np.hstack([np.array(plates.Sigma.interpolate(f).coefficients, float) for f in fields])

    def mass(m, n, order, length):
        first, second = (np.polynomial.Polynomial.basis(p).deriv(order) for p in (m, n))
        return (first * second).integ()(length)

    def seminorm(*terms):
        scalar = [
            [
                sum(w * mass(a, c, i, 1) * mass(b, d, j, height) for i, j, w in terms)
                for c, d in powers
            ]
            for a, b in powers
        ]
        return np.kron(scalar, np.diag([1, 2, 1]))

    squares = [
        seminorm((0, 0, 1)),
        h2 * seminorm((1, 0, 1), (0, 1, 1)),
        h2**2 * seminorm((2, 0, 1), (1, 1, 2), (0, 2, 1)),
    ]
    form = images.T @ plates.l2_product.matrix().to_numpy() @ images
    reached, tried = [1], [1]
    for weights in ((3, 3, 3), (1.25, 10, 10)):
        values, vectors = eigh(form, sum(map(np.multiply, weights, squares)))
        tau = vectors[:, -1]
        reached.append((tau @ form @ tau) ** 0.5 / sum((tau @ s @ tau) ** 0.5 for s in squares))
        tried.append(values[-1] ** 0.5)
    bound = float(constants(rectangle, 3, 12)["interpolator_bound"])
    # Some field has at least that ratio in the paper's own norm.
    assert bound == pytest.approx(max(tried), rel=1e-9) and bound <= max(reached)


def test_on_the_square_no_more_than_the_ratio_of_a_constant_is_claimed():
    """The root of the squares in the place of the paper's sum of norms would give 1.00195."""
    assert constants(catalogue()["square"], 3, 6)["interpolator_bound"] == "1.00000"


def test_constants_keep_their_digits_on_a_sliver():
    sliver = Polygon([(0, 0), (4, 3), (2, Fraction(3, 2) + Fraction(1, 10**9))])
    short, long = (constants(sliver, 3, digits)["norm_ratio"][0] for digits in (8, 60))
    assert float(short) == pytest.approx(float(long), rel=1e-7, abs=0)
    assert constants(catalogue()["square"], 4, 6)["interpolator_bound"] == "1.00000"
