"""`ddrcheck prove` is about the library's own formulas: a fault in them turns it red."""

import pytest

from ddrcheck.algebra import interval
from ddrcheck.plates import calculus
from tests.planting import planted
from tests.test_faults import FAULTS

# fault: a statement that it must refute
REFUTATIONS = {
    "no 1/2 in sym curl": "sym_curl_of_gradient",
    "div drops τ12": "div_div_sym_curl",
    "a sign in rot": "rot_hess",
    "left-handed (t, n)": "normal_normal_trace",
    "shear without the twist": "shear_trace",
    "off-diagonals count once": "sym_curl_by_parts",
    "normal not of unit length": "div_div_by_parts",
    "H^c without ⊥": "decomposition",
    "rot loses a row": "rot_isomorphism",
    "slope along the normal": "edge_potential_of_curl",
    "P_E from the twist": "edge_potential_of_curl",
    "printed sign on τ_E": "div_div_telescopes",
    "printed sign on D_E": "div_div_telescopes",
    "D_E from the normal part": "div_div_telescopes",
    "ℂ transposed": "potential_telescopes",
    "ω_TE ignored in the curl": "potential_telescopes",
    "ω_TE ignored in div div": "potential_telescopes",
    "ω_EV ignored": "potential_telescopes",
    "corner terms dropped": "potential_telescopes",
    "sign of the shear term": "potential_telescopes",
    "a wrong edge mass": "potential_telescopes",
}


def refuted(outcome):
    assert outcome.status == 1 and outcome.json["ok"] is False
    return [result["name"] for result in outcome.json["results"] if result["status"] == "fail"]


def test_it_passes(cli):
    outcome = cli("prove", "--json")
    assert outcome.status == 0 and outcome.json["ok"] is True
    assert {result["degree"] for result in outcome.json["results"]} == {None, 3, 4, 5, 6, 7, 8}


def test_the_printed_signs_leave_a_residual(cli):
    outcome = cli("prove", "-k", 3, "--as-printed")
    assert outcome.status == 1 and "Hence" not in outcome.out
    assert "REFUTED edge_identity" in outcome.out and "defect     -2*(d1**2*v2_x" in outcome.out


@pytest.mark.parametrize("fault", REFUTATIONS)
def test_a_fault_is_refuted(cli, fault):
    with planted(*FAULTS[fault][:3]):
        assert REFUTATIONS[fault] in refuted(cli("prove", "-k", 4, "--json"))


def test_a_wrong_hessian_breaks_the_edge_identity(cli):
    with planted(calculus.hess, "q1.derivative(Y)", "q1.derivative(Y) * 2"):
        assert "edge_identity" in refuted(cli("prove", "-k", 3, "--json"))


def test_conditions_at_one_end_are_not_unisolvent():
    from ddrcheck.claims.proofs.discrete import _unisolvence

    with planted(interval.hermite_conditions, "value(monomials, end)", "value(monomials, 0)"):
        assert "do not determine" in _unisolvence(4).reason
