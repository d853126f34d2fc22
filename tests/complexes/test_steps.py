"""The steps of a claim overlap, so a planted fault cannot show that one was dropped or ignored."""

from importlib import import_module
from types import SimpleNamespace

import pytest

from ddrcheck.complexes import REGISTRY
from ddrcheck.discrete.verdict import Failure, claim
from tests.complexes.support import faults, judged

SPLITTING = [*["not_a_basis", "not_zero", "not_zero"] * 2, "misplaced"]
POTENTIAL = ["consistency", "projects_back", "weak_equation", "interpolation"]
STEPS = {
    "plates": {
        "dimensions": ["sizes"],
        "decomposition": SPLITTING,
        "rot_isomorphism": ["not_a_basis"] * 2,
        "integration_by_parts": ["weak_equation"] * 2,
        "boundary_trace": ["is_unisolvent", "edge_conditions", "consistency"],
        "sym_curl_consistency": ["consistency"],
        "vector_potential_consistency": POTENTIAL,
        "edge_potential_consistency": ["is_unisolvent", "consistency", "edge_conditions"],
        "tensor_potential_consistency": POTENTIAL,
        "sym_curl_commutation": ["commutation", "commutation", "not_local"],
        "div_div_commutation": ["last_commutation"],
        "potential_curl": ["potential_of_derivative"],
    },
    "de_rham": {
        "dimensions": ["sizes"],
        "decomposition": SPLITTING,
        "div_isomorphism": ["not_a_basis"] * 2,
        "integration_by_parts": ["weak_equation"] * 2,
        "edge_trace_consistency": ["is_unisolvent", "edge_conditions", "consistency"],
        "gradient_consistency": ["consistency"],
        "scalar_potential_consistency": POTENTIAL,
        "vector_potential_consistency": POTENTIAL,
        "gradient_commutation": ["commutation", "not_local"],
        "rot_commutation": ["last_commutation"],
        "potential_gradient": ["potential_of_derivative"],
    },
}


class Local:
    """Stands for a complex in the memory of verdicts."""


def run(monkeypatch, name, claim, failing=None):
    """The verdict and the steps taken, of which the one with this number is made to fail."""
    claims, taken = import_module(f"ddrcheck.complexes.{name}.claims"), []

    def watched(step):
        def call(*arguments):
            taken.append(step.__name__)
            if len(taken) - 1 != failing:
                return step(*arguments)
            return step.__name__ != "is_unisolvent" and Failure("planted")

        return call

    with monkeypatch.context() as patch:
        for module in ("identities", "structure", "interval"):
            names = vars(getattr(claims, module))
            steps = ["is_unisolvent"] if module == "interval" else names
            calls = {step: watched(names[step]) for step in steps}
            patch.setattr(claims, module, SimpleNamespace(**names | calls))
        return judged(name, claim, faults(name).DEGREE), taken


@pytest.mark.parametrize(("name", "claim"), [(n, c) for n in REGISTRY for c in STEPS[n]])
def test_each_step_is_taken_and_heeded(monkeypatch, name, claim):
    verdict, taken = run(monkeypatch, name, claim)
    assert verdict and taken == STEPS[name][claim]
    for number in range(len(taken)):
        verdict, _ = run(monkeypatch, name, claim, number)
        assert not verdict and "broken" not in verdict.evidence


@pytest.mark.parametrize("silence", [None, "", False])
def test_a_claim_that_returns_nothing_does_not_pass(silence):
    assert claim(lambda _: silence)(Local()).failure.reason == "the check gave no evidence"


def test_a_verdict_is_remembered_only_without_options():
    local, calls = Local(), []

    @claim
    def holds(_, is_true=True):
        calls.append(is_true)
        return "it holds" if is_true else Failure("it does not", place="here")

    assert not holds(local, False) and not holds(local, is_true=False)
    assert holds(local) and str(holds(local)) == "holds: pass: it holds"
    assert str(holds(local, False)) == "holds: fail: it does not\n  place      here"
    assert calls == [False, False, True, False]
