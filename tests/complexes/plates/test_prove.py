"""`ddrcheck prove` is about the library's own formulas: a fault in them turns it red."""

import pytest

from ddrcheck import catalogue
from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.algebra.polynomials.edge import ExactEdge
from ddrcheck.complexes import named
from ddrcheck.define import calculus
from ddrcheck.verification.claims.listing import claims_of
from ddrcheck.verification.proofs import theorems
from ddrcheck.verification.proofs.guards import AWKWARD
from tests.complexes.plates.faults import FAULTS
from tests.planting import planted

# fault: a statement that it must refute
REFUTATIONS = {
    "no 1/2 in sym curl": "sym_curl_of_gradient",
    "div drops τ12": "div_div_sym_curl",
    "left-handed (t, n)": "normal_normal_trace",
    "shear without the twist": "shear_trace",
    "off-diagonals count once": "sym_curl_by_parts",
    "normal not of unit length": "div_div_by_parts",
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


@pytest.fixture
def one_guard(monkeypatch):
    """It spares time, and shows that the catalogue is not needed to see the fault."""
    monkeypatch.setattr(theorems, "guard_polygons", lambda: [AWKWARD])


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
    assert outcome.json["not_attempted"] == ["dimensions", "stabilisation"]
    assert theorems == set(claims_of(named("plates"))) - {"dimensions", "stabilisation"}
    assert len(outcome.json["trusted"]) == 3 and outcome.json["verdict"] == "pass"


def test_the_printed_signs_refute_just_what_they_break(cli):
    assert refuted(cli("prove", "-k", 4, "--as-printed", "--json")) == [
        *("normal_normal_trace", "shear_trace", "edge_identity", "edge_potential_of_curl"),
        *("sym_curl_commutation_by_sides", "div_div_telescopes", "potential_telescopes"),
        *("sym_curl_commutation", "complex", "exactness", "potential_curl"),
    ]


@pytest.mark.slow
@pytest.mark.parametrize(
    "edit",
    [
        (
            "plates.calculus",
            "E.omega * E.integral",
            "E.omega * (E._edge.index != 5 or 2) * E.integral",
        ),
        (ExactEdge._trace, "scales[degree - a - b]", "scales[degree - a]"),
        (
            ExactEdge.__init__,
            "(-self.d[1], self.d[0])",
            "(-self.d[1], self.d[0] * (self.d[1] != 0 or -1))",
        ),
        (ExactCell.__init__, "enumerate(polygon.edges)", "enumerate(polygon.edges[:10])"),
        (
            "plates.spaces",
            "for E in T.edges)\n        yield T.integral(C",
            "for E in [*T.edges][:10])\n        yield T.integral(C",
        ),
        (ExactCell._powers_at, "x**a * y**b", "x**a * y**b * (vertex != 11 or 2)"),
    ],
    ids=[
        "the sixth edge",
        "a denominator",
        "horizontal edges",
        "the tenth edge",
        "the tenth term",
        "a vertex",
    ],
)
@pytest.mark.parametrize("is_first", [True, False])
def test_a_fault_that_two_symbolic_edges_hide_shows_on_a_polygon(edit, is_first):
    with planted(*edit):
        results = theorems.at_degree(named(), 3, False, is_first)
    verdicts = {result.verdict.name: result.verdict for result in results}
    assert not verdicts["sym_curl_consistency"] and not verdicts["exactness"]
    assert any(v.status == "fail" and "it is false on " in v.evidence for v in verdicts.values())


def test_the_guards_have_fractions_many_sides_and_edges_in_both_directions():
    polygons = theorems.guard_polygons()
    assert {p.name for p in polygons} >= set(catalogue()) and len(polygons[-1].points) > 16
    reversed_sides = (len(p.points) for p in catalogue().values() if {*p.edges} != {*p.boundary})
    assert max(reversed_sides) > 5


def test_the_printed_signs_leave_a_residual(cli):
    outcome = cli("prove", "-k", 3, "--as-printed")
    assert outcome.status == 1 and "Hence" not in outcome.out
    assert "REFUTED edge_identity" in outcome.out and "defect     " in outcome.out


@pytest.mark.slow
@pytest.mark.parametrize("fault", REFUTATIONS)
def test_a_fault_is_refuted(cli, fault, one_guard):
    with planted(*FAULTS[fault][:3]):
        assert REFUTATIONS[fault] in refuted(
            cli("prove", "-k", 4 if "mass" in fault or "DD" in fault else 3, "--json")
        )


def test_a_sign_in_rot_is_refuted_though_it_leaves_the_potential_ill_posed():
    with planted(*FAULTS["a sign in rot"][:3]):
        results = theorems.pointwise(named(), False)
    assert {r.verdict.name: r.verdict.status for r in results}["rot_hess"] == "fail"


def test_a_wrong_hessian_breaks_the_edge_identity(cli, one_guard):
    with planted(calculus.hess, "dy(q1)", "dy(q1) * 2"):
        assert "edge_identity" in refuted(cli("prove", "-k", 3, "--json"))


@pytest.mark.parametrize(
    ("function", "old", "new", "lemma"),
    [
        ("plates.calculus", "-g21", "g21 * 0", "kernel_at_a_vertex"),
        # It vanishes on vertical edges alone.
        (
            "plates.spaces",
            "[E])), E.t)",
            "[E])), E.t) * E.length * E.t.first",
            "kernel_along_an_edge",
        ),
        ("plates.calculus", "div(div(tau))", "dx(div(div(tau))) * x", "derivative_is_onto"),
    ],
)
def test_each_step_to_exactness_can_fail(cli, function, old, new, lemma, one_guard):
    with planted(function, old, new):
        results = cli("prove", "-k", 3, "--json").json["results"]
    assert {result["status"] for result in results if result["name"] == lemma} in (
        {"fail"},
        {"skipped"},
    )
