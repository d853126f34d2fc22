"""The steps of a claim overlap, so a planted fault cannot show that one was dropped or ignored."""

from types import SimpleNamespace

import pytest

from ddrcheck.complexes import named
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.discrete.verdict import Failure
from ddrcheck.verification.claims import listing
from tests.complexes.support import POLYGON, judged

CONSISTENT = ["consistency", "meets_equations"]
STEPS = {
    ("plates", "boundary_trace"): CONSISTENT,
    ("plates", "sym_curl_consistency"): CONSISTENT,
    ("plates", "tensor_potential_consistency"): [*CONSISTENT, "projects_back"],
    ("plates", "sym_curl_commutation"): [
        "interpolation",
        "commutation",
        "commutation",
        "not_local",
    ],
    ("plates", "div_div_commutation"): ["interpolation", "commutation", "not_local"],
    ("plates", "surjectivity"): ["meets_equations"],
    ("plates", "potential_curl"): ["potential_of_derivative"],
    ("de_rham", "surjectivity"): ["meets_equations"] * 2,
    ("rot_rot", "rot_potential_consistency"): CONSISTENT,
    ("rot_rot", "rot_commutation"): ["interpolation", "interpolation", "commutation", "not_local"],
}


def run(monkeypatch, name, claim, failing=None):
    """The verdict and the steps taken, of which the one with this number is made to fail."""
    taken = []

    def watched(step):
        def call(*arguments):
            taken.append(step.__name__)
            return Failure("planted") if len(taken) - 1 == failing else step(*arguments)

        return call

    with monkeypatch.context() as patch:
        for module in ("identities", "structure"):
            names = vars(getattr(listing, module))
            calls = {step: watched(names[step]) for step in names if step != "first_failure"}
            patch.setattr(listing, module, SimpleNamespace(**names | calls))
        return judged(name, claim, named(name).least_degree + 1), taken


@pytest.mark.parametrize(("name", "claim"), STEPS)
def test_each_step_is_taken_and_heeded(monkeypatch, name, claim):
    verdict, taken = run(monkeypatch, name, claim)
    assert verdict and taken == STEPS[name, claim]
    for number in range(len(taken)):
        assert run(monkeypatch, name, claim, number)[0].evidence == "planted"


@pytest.mark.parametrize("silence", [None, "", False])
def test_a_step_that_returns_nothing_does_not_pass(silence):
    claim = listing.Claim("silent", "", [lambda _: "it holds", lambda _: silence])
    assert claim(LocalComplex(named(), POLYGON, 3)).evidence == "the check gave no evidence"


def test_a_claim_of_no_steps_does_not_pass():
    assert not listing.Claim("empty", "", [])(LocalComplex(named(), POLYGON, 3))
