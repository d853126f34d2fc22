"""`ddrcheck prove` is about the library's own formulas: a fault in them turns it red."""

import pytest

from ddrcheck.algebra.polynomials import interval
from ddrcheck.complexes import named
from ddrcheck.complexes.plates import boundary, calculus
from tests.complexes.plates.faults import FAULTS
from tests.planting import planted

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
    "sign of the boundary term in DD": "div_div_telescopes",
    "ω_TE ≡ 1": "div_div_telescopes",
    "the printed signs hard-wired": "div_div_telescopes",
    "ℂ with a trace": "kernel_annihilated",
    "the curl ignores the cell": "kernel_in_the_cell",
    "a wrong monomial integral": "symbols_agree",
    "H degree too high": "dimension_count",
}


def refuted(outcome):
    assert outcome.status == 1 and outcome.json["ok"] is False
    return [result["name"] for result in outcome.json["results"] if result["status"] == "fail"]


def test_it_passes(cli):
    outcome = cli("prove", "-k", "3,4", "--json")
    assert outcome.status == 0 and outcome.json["ok"] is True and len(outcome.json["assumed"]) == 4
    known = set()
    for result in outcome.json["results"]:
        assert {(name, result["degree"]) for name in result["rests_on"]} <= known
        known.add((result["name"], result["degree"]))
    theorems = {r["name"] for r in outcome.json["results"] if r["rests_on"]}
    others = {
        "dimensions",
        "decomposition",
        "rot_isomorphism",
        "integration_by_parts",
        "stabilisation",
    }
    assert theorems == set(named("plates").claim) - others


def test_the_printed_signs_refute_just_what_they_break(cli):
    assert refuted(cli("prove", "-k", 4, "--as-printed", "--json")) == [
        *("normal_normal_trace", "shear_trace", "edge_identity", "edge_potential_of_curl"),
        *("div_div_telescopes", "potential_telescopes", "sym_curl_commutation_by_sides"),
        *("sym_curl_commutation", "complex", "exactness", "potential_curl"),
    ]


def test_a_fault_on_the_sixth_edge_alone_shows_on_the_polygon(cli):
    with planted(
        boundary.curl_term, "edge.orientation", "edge.orientation * (edge.index != 5 or 2)"
    ):
        outcome = cli("prove", "-k", 3)
    assert outcome.status == 1 and "it is false on Polygon(" in outcome.out


def test_the_printed_signs_leave_a_residual(cli):
    outcome = cli("prove", "-k", 3, "--as-printed")
    assert outcome.status == 1 and "Hence" not in outcome.out
    assert "REFUTED edge_identity" in outcome.out and "defect     -2*(d1**2*v2_x" in outcome.out


@pytest.mark.parametrize("fault", REFUTATIONS)
def test_a_fault_is_refuted(cli, fault):
    with planted(*FAULTS[fault][:3]):
        assert REFUTATIONS[fault] in refuted(
            cli("prove", "-k", 4 if "mass" in fault or "DD" in fault else 3, "--json")
        )


def test_a_wrong_hessian_breaks_the_edge_identity(cli):
    with planted(calculus.hess, "q1.derivative(Y)", "q1.derivative(Y) * 2"):
        assert "edge_identity" in refuted(cli("prove", "-k", 3, "--json"))


@pytest.mark.parametrize(
    ("function", "old", "new", "lemma"),
    [
        (
            interval.hermite_conditions,
            "value(monomials, end)",
            "value(monomials, 0)",
            "edge_unisolvence",
        ),
        (calculus.curl_of_gradient, "-g21", "g21 * 0", "kernel_at_a_vertex"),
        # It vanishes on vertical edges alone.
        (
            boundary.edge_sym_curl,
            "derivative() * factor",
            "derivative() * factor * edge.d[0]",
            "kernel_along_an_edge",
        ),
        (calculus.div_div, "return (", "return (w1.derivative(X) * 0,) or (", "derivative_is_onto"),
    ],
)
def test_each_step_to_exactness_can_fail(cli, function, old, new, lemma):
    with planted(function, old, new):
        assert lemma in refuted(cli("prove", "-k", 3, "--json"))
