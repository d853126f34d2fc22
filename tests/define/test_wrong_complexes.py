"""A definition that makes sense, but is no exact complex, gets failed claims and its true ranks."""

import pytest

from ddrcheck.complexes import chosen
from ddrcheck.testing import assert_claims
from tests.define.support import edited

CURL = "[-dt(q.trace[E]) for E in T.edges]"
DIV = "sum(E.omega * E.integral(v.flux[E], q)"
FLUX = "    flux = on_edges(0,"
SECOND = "yield T.integral(P, w) == T.integral(v.complement, w)"
# name: (complex, its text, the wrong text, claims that fail, the cohomology on a quadrilateral)
# fmt: off
WRONG = {
    "a sign": ("stokes", CURL, CURL.replace("-", ""), {"curl_commutation"}, [1, 0, 0]),
    "no orientation": ("stokes", DIV, DIV.replace("E.omega * ", ""), {"div_commutation", "complex", "exactness"}, None),
    "a zero operator": ("stokes", DIV, DIV.replace("E.omega", "0"), {"div_commutation", "surjectivity", "exactness"}, [1, 1, 1]),
    "a degree too many": ("stokes", FLUX, FLUX.replace("0", "1"), {"curl_commutation", "exactness"}, [1, 4, 0]),
    "a component dropped": ("stokes", CURL, "0", {"curl_commutation", "kernel", "exactness"}, [4, 3, 0]),
    "too large a kernel": ("stokes", "kernel=scalars(0)", "kernel=scalars(1)", {"kernel"}, [1, 0, 0]),
    "false dimensions": ("stokes", "kernel=", "dimensions=lambda k, c, e, v: {'Stream': 3 * v, 'Velocity': 2 * v, 'P': c}, kernel=", {"dimensions"}, [1, 0, 0]),
    "equations that disagree": ("darcy", SECOND, f"{SECOND}\n        yield T.integral(P, w) == 0", {"potential_consistency", "stabilisation"}, [8, 0]),
    "a negative weight": ("darcy", "sum(T.diameter", "sum(-T.diameter", {"stabilisation"}, [8, 0]),
    "no stabilisation": ("darcy", "return sum(T.diameter", "return 0 and sum(T.diameter", {"stabilisation"}, [8, 0]),
}
# fmt: on


@pytest.mark.parametrize("fault", WRONG)
def test_the_claims_that_fail_and_the_true_cohomology(fault, cli, tmp_path):
    name, old, new, failing, cohomology = WRONG[fault]
    path, _ = edited(tmp_path, name, old, new)
    cell = tmp_path / "cell.json"
    cell.write_text(
        '{"vertices": [[0,0],[3,0],[4,2],[1,3]], "edges": [[0,1],[2,1],[2,3],[3,0]]}', "utf-8"
    )
    options = cell, "--complex", path, "-k", int(name == "darcy"), "--json"
    outcome = cli("verify", *options)
    (result,) = outcome.json["results"]
    assert outcome.status == 1 and "broken" not in outcome.out
    assert {claim["name"] for claim in result["claims"] if claim["status"] != "pass"} == failing
    assert result["cohomology"] == cohomology
    assert cli("report", *options).json["results"][0]["ranks"] == result["ranks"]


def test_a_wrong_complex_has_its_true_ranks_on_a_mesh(cli, tmp_path):
    path, _ = edited(tmp_path, "stokes", FLUX, FLUX.replace("0", "1"))
    outcome = cli("report", "kershaw:1", "--complex", path, "--json")
    # One unknown too many on each of its 40 edges.
    assert outcome.status == 1 and outcome.json["results"][0]["cohomology"] == [1, 40, 0]


def test_prove_refutes_what_is_false_and_keeps_the_rest(cli, tmp_path):
    path, _ = edited(tmp_path, *WRONG["no orientation"][:3])
    outcome = cli("prove", "--complex", path, "--json")
    status = {result["name"]: result["status"] for result in outcome.json["results"]}
    assert (outcome.status, status["complex"], status["kernel"]) == (1, "fail", "pass")


def test_prove_cannot_tell_where_symbols_cannot_follow(cli, tmp_path):
    path, _ = edited(tmp_path, "stokes", DIV, DIV.replace("E.omega", "T.area / T.area * E.omega"))
    outcome = cli("prove", "--complex", path, "--json")
    assert (outcome.status, outcome.json["verdict"]) == (4, "inconclusive")
    assert cli("verify", "dart", "--complex", path).status == 0


def test_the_properties_shrink_a_failure_to_a_triangle(tmp_path):
    path, _ = edited(tmp_path, *WRONG["no orientation"][:3])
    with pytest.raises(
        AssertionError, match=r"on Polygon\(\[\[0, 0\], \[1, 0\], \[0, 1\]\]"
    ) as caught:
        assert_claims(chosen(path), "complex", seed=0)
    assert path.name in str(caught.value).splitlines()[-1]
