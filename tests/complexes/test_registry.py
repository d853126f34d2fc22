"""Every claim of every complex has a property, a line in the docs, and a fault that it catches."""

import inspect
import pickle
import re
import shlex
import subprocess
import sys
from importlib import import_module

import pytest

import ddrcheck
from ddrcheck.complexes import REGISTRY, named
from ddrcheck.verification.proofs import theorems
from tests.complexes.support import faults, judged
from tests.planting import planted
from tests.support import ROOT

CLAIMS = [(name, claim) for name in REGISTRY for claim in named(name).claim]
FAULTS = [(name, fault) for name in REGISTRY for fault in faults(name).FAULTS]


def documented(name):
    """The first column of the complex's own section in the list of claims."""
    text = (ROOT / "docs" / "claims.md").read_text(encoding="utf-8")
    section = text.split(f"## The {named(name).title} complex\n")[1].split("\n## ")[0]
    return re.findall(r"^\| `(\w+)` \|", section, re.MULTILINE)


@pytest.mark.parametrize(("name", "claim"), CLAIMS)
def test_a_claim_has_a_property_a_planted_fault_and_a_line_in_the_docs(name, claim):
    test = getattr(import_module(f"properties.{name}.test_claims"), f"test_{claim}")
    assert test.is_hypothesis_test and f'require("{name}", "{claim}"' in inspect.getsource(test)
    assert claim in {caught_by for *_, caught_by in faults(name).FAULTS.values()}
    assert named(name).claim[claim].__doc__ and claim in documented(name)


@pytest.mark.parametrize(("name", "fault"), FAULTS)
def test_a_fault_is_caught(name, fault):
    *edit, claim = faults(name).FAULTS[fault]
    with planted(*edit):
        verdict = judged(name, claim, faults(name).DEGREE)
    assert verdict.status == "fail" and verdict.failure.reason
    # A fault that only crashed would show nothing about the claim.
    assert ("broken" in verdict.evidence) is fault.startswith("a crash")
    assert judged(name, claim, faults(name).DEGREE).status == "pass"


def theorem_names(name):
    return [theorem for theorem, *_ in theorems._theorems(named(name))]


@pytest.mark.parametrize(
    ("name", "fault"), [(n, f) for n, f in FAULTS if faults(n).FAULTS[f][-1] in theorem_names(n)]
)
def test_a_fault_in_a_theorem_breaks_a_lemma_under_it(name, fault):
    """The symbols must see it: the one polygon on which a theorem is also tried is not enough."""
    *edit, claim = faults(name).FAULTS[fault]
    with planted(*edit):
        results = theorems.at_degree(named(name), faults(name).DEGREE - 1, False)
    (verdict,) = (result.verdict for result in results if result.verdict.name == claim)
    assert verdict.evidence.startswith("it rests on")


@pytest.mark.parametrize("name", REGISTRY)
def test_the_declaration_is_whole(name):
    complex = named(name.replace("_", "-"))
    assert pickle.loads(pickle.dumps(complex)) is complex and REGISTRY[name] in ddrcheck.__all__
    for space in complex.spaces:
        assert list(space.headings) == list(space.components(complex.least_degree))
    assert {operator.consistency for operator in complex.operators} - {None} <= set(
        theorem_names(name)
    )
    assert set(theorem_names(name)) <= set(complex.claim)


@pytest.mark.parametrize(
    ("name", "fault"), [("plates", "printed sign on D_E"), ("de_rham", "ω_TE ignored in C")]
)
def test_a_failing_property_shrinks_and_prints_a_line_that_reproduces_it(name, fault):
    test = import_module(f"properties.{name}.test_claims").test_complex
    with planted(*faults(name).FAULTS[fault][:3]), pytest.raises(AssertionError) as caught:
        test()
    *_, polygon, _, line = str(caught.value).splitlines()
    assert polygon.startswith("on Polygon([[0, 0], [1, 0], [0, 1]]")
    assert polygon.endswith(f"k = {named(name).least_degree}")
    replay = subprocess.run([sys.executable, *shlex.split(line)[1:]], capture_output=True, cwd=ROOT)
    assert replay.stdout.startswith(b"complex: pass")
