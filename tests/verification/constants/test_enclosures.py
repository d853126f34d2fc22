"""An interval holds its constant, and a proof that should not close does not."""

from fractions import Fraction

import pytest
import sympy
from flint import arb, fmpq, fmpq_mat

from ddrcheck import PlatesComplex, Polygon, catalogue
from ddrcheck.algebra.matrices.approximate import Approximate, Balls
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.complexes import named
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.normalised import Normalised
from ddrcheck.runtime.precision import working_precision
from ddrcheck.verification.constants import local
from ddrcheck.verification.constants.quotients import Quotient
from ddrcheck.verification.constants.spectra import Spectra
from tests.planting import planted


def test_both_ends_against_exact_arithmetic():
    """Every length is rational here, and so are the matrices that the API hands out."""
    triangle = Polygon([(0, 0), (4, 0), (0, 3)])
    plates = PlatesComplex(triangle, 3)
    forms = (form.matrix().to_sympy() for form in (plates.l2_product, plates.component_product))
    a, b = (fmpq_mat([[fmpq(e.p, e.q) for e in row] for row in f.tolist()]) for f in forms)

    def is_definite(sign, text):
        c = sympy.Rational(text) ** 2
        return Matrix.from_rationals((b * fmpq(c.p, c.q) - a) * sign).is_positive_definite

    found = local.proved_constants(named("plates"), triangle, 3, 40, ["norm_ratio"])
    least, greatest = (value.enclosure for value in found.values())
    assert [is_definite(-1, end) for end in least] == [True, False]
    assert [is_definite(+1, end) for end in greatest] == [False, True]


def test_a_wrong_candidate_is_rejected():
    with working_precision(400):
        operators = Normalised(LocalComplex(named("plates"), catalogue()["dart"], 3), Balls)
        (quotient,) = Spectra(operators).ratio("Sigma")
        x = quotient.candidate(110)
        ball = quotient.enclosure(x, 100)
        assert quotient.is_below(ball.upper()) and not quotient.is_below(ball.lower())
        off = x + Approximate.listed(x.rows, 1, [arb(2) ** -40] * x.rows)
        assert quotient.enclosure(off, 100) is None and quotient.enclosure(off, 60).contains(
            ball.mid()
        )


@pytest.mark.parametrize("gap", [0, 10, 45, 70, 99])
def test_the_second_eigenvector_is_rejected_however_close(gap):
    with working_precision(400):
        top = 1 + arb(2) ** -gap
        quotient = Quotient(Balls.listed(2, 2, [1, 0, 0, top]))
        assert quotient.enclosure(Approximate.listed(2, 1, [1, 0]), 100) is None
        assert quotient.enclosure(quotient.candidate(108), 100).contains(top)


def test_the_radii_count():
    """The midpoints alone would pass."""
    with working_precision(400):
        quotient = Quotient(Balls.listed(2, 2, [2, 0, 0, arb(1, 1.5)]))
        assert quotient.enclosure(quotient.candidate(60), 50) is None


def test_a_proof_that_does_not_close_says_so(cli):
    arguments = "constants", "square", "-k", 3, "--digits", 8, "--constant", "div_div_bound"
    with planted(Quotient.is_below, "bound**2", "(bound**2 / 2)"):
        text, data = cli(*arguments).out, cli(*arguments, "--json").json
    (found,) = data["results"]
    assert (found["enclosures"], found["unproved"]) == ({"div_div_bound": None}, ["div_div_bound"])
    assert "11.278119  (not proved)" in text and "did not close" in data["warnings"][0]


def test_too_little_precision_is_raised_until_the_proof_closes(monkeypatch):
    sliver = Polygon([(0, 0), (4, 3), (2, Fraction(3, 2) + Fraction(1, 10**9))])
    arguments = named("plates"), sliver, 3, 8, ["norm_ratio"]
    expected = local.proved_constants(*arguments)
    monkeypatch.setattr(local, "bits_at_risk", lambda cell, degree: 0)
    assert local.proved_constants(*arguments) == expected
    monkeypatch.setattr(local, "_EFFORTS", (1,))
    assert not any(value.enclosure for value in local.proved_constants(*arguments).values())


@pytest.mark.parametrize("name", ["plates", "de-rham", "rot-rot"])
def test_every_eigenvalue_has_an_interval_around_its_value(cli, name):
    k = named(name.replace("-", "_")).least_degree
    (found,) = cli("constants", "l_shape", "-k", k, "--complex", name, "--json").json["results"]
    keys = {key for key in found if key.endswith(("_ratio", "_bound", "_poincare"))}
    assert {*found["enclosures"]} == keys - {*found["lower_bounds"]} and not found["unproved"]
    for key, ends in found["enclosures"].items():
        pairs = zip(found[key], ends, strict=True) if "ratio" in key else [(found[key], ends)]
        assert all(Fraction(low) <= Fraction(v) <= Fraction(high) for v, (low, high) in pairs)
