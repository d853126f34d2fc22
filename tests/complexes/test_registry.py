"""Every claim of every complex has a line in the docs, and a fault that it catches."""

import pickle
import re
import shlex
import subprocess
import sys

import pytest

import ddrcheck
from ddrcheck.complexes import REGISTRY, named
from ddrcheck.testing import assert_claims
from ddrcheck.verification.claims.listing import claims_of
from ddrcheck.verification.proofs import theorems
from tests.complexes.support import faults, judged
from tests.planting import planted
from tests.support import ROOT

FAULTS = [(name, fault) for name in REGISTRY for fault in faults(name).FAULTS]


def documented(name):
    """The first column of the complex's own section in the list of claims."""
    text = (ROOT / "docs" / "claims.md").read_text(encoding="utf-8")
    section = text.split(f"## The {named(name).title} complex\n")[1].split("\n## ")[0]
    return set(re.findall(r"^\| `(\w+)` \|", section, re.MULTILINE))


@pytest.mark.parametrize("name", REGISTRY)
def test_each_claim_has_a_planted_fault_and_a_line_in_the_docs(name):
    claims = set(claims_of(named(name)))
    assert claims == {caught_by for *_, caught_by in faults(name).FAULTS.values()}
    assert claims == documented(name) | (documented("de_rham") if name == "rot_rot" else set())
    assert all(judged(name, claim, faults(name).DEGREE) for claim in claims)


@pytest.mark.parametrize(("name", "fault"), FAULTS)
def test_a_fault_is_caught(name, fault):
    *edit, claim = faults(name).FAULTS[fault]
    with planted(*edit):
        verdict = judged(name, claim, faults(name).DEGREE)
    assert verdict.status == "fail" and verdict.failure.reason
    # A fault that only crashed would show nothing about the claim.
    assert ("broken" in verdict.evidence) is fault.startswith("a crash")


def theorem(name, claim):
    return next((t for t in theorems.theorems(named(name)) if t.claim.name == claim), None)


@pytest.mark.parametrize(
    ("name", "fault"),
    [(n, f) for n, f in FAULTS if theorem(n, faults(n).FAULTS[f][-1]) and "crash" not in f],
)
def test_a_fault_in_a_theorem_breaks_a_lemma_under_it(name, fault):
    """The symbols must see it: the polygons on which a theorem is also tried are not enough."""
    *edit, claim = faults(name).FAULTS[fault]
    with planted(*edit):
        formal = theorems.FormalComplex(named(name), faults(name).DEGREE - 1, False)
        needed = [claim]
        for each in needed:
            needed += theorem(name, each).theorems
        lemmas = [lemma for each in needed for lemma in theorem(name, each).lemmas.values()]
        lemmas.append(lambda formal: theorems.lemmas.symbols_agree(formal, [theorems.AWKWARD]))
        assert not all(isinstance(theorems._on_symbols(lemma, formal), str) for lemma in lemmas)


@pytest.mark.parametrize("name", REGISTRY)
def test_a_complex_travels_by_its_name_and_has_a_public_class(name):
    complex = named(name.replace("_", "-"))
    assert pickle.loads(pickle.dumps(complex)) is complex and REGISTRY[name] in ddrcheck.__all__
    public = getattr(ddrcheck, REGISTRY[name])("triangle", complex.least_degree)
    annotated = {
        key for base in type(public).__mro__ for key in vars(base).get("__annotations__", ())
    }
    members = {key for key in vars(public) if not key.startswith("_")} - {"polygon", "degree"}
    assert annotated == members - {"full_rot"}


@pytest.mark.parametrize(
    ("name", "fault"), [("plates", "printed sign on D_E"), ("de_rham", "ω_TE ignored in C")]
)
def test_a_failing_property_shrinks_and_prints_a_line_that_reproduces_it(name, fault):
    with planted(*faults(name).FAULTS[fault][:3]), pytest.raises(AssertionError) as caught:
        assert_claims(name, "complex", seed=0)
    *_, polygon, _, line = str(caught.value).splitlines()
    assert polygon.startswith("on Polygon([[0, 0], [1, 0], [0, 1]]")
    assert polygon.endswith(f"k = {named(name).least_degree}")
    replay = subprocess.run([sys.executable, *shlex.split(line)[1:]], capture_output=True, cwd=ROOT)
    assert replay.stdout.startswith(b"complex: pass")
