"""A mistake in a definition gets one message, with its file and line, and exit 2."""

import re

import pytest

from tests.define.support import OWN, edited

FLUX = "E.integral(v.flux[E], q)"
SQUARE = "T.diameter * E.square(dot(v.potential, E.n) - v.normal[E])"
SECOND = "yield T.integral(P, w) == T.integral(v.complement, w)"
# name: (complex, its text, the mistake, words of the message, and how far above it its line is)
# fmt: off
MISTAKES = {
    "syntax": ("stokes", "q = T.tests(scalars(0))", "q = = 1", "invalid syntax", 0),
    "a typo": ("stokes", FLUX, "E.integral(v.flx[E], q)", "AttributeError", 0),
    "an exception": ("stokes", "q = T.tests(scalars(0))", "q = 1 / 0", "ZeroDivisionError", 0),
    "an exit": ("stokes", "q = T.tests(scalars(0))", "raise SystemExit(0)", "SystemExit", 0),
    "too few tests": ("darcy", "T.tests(scalars(k + 1)), T", "T.tests(scalars(k)), T", "ill posed", 2),
    "too few conditions": ("stokes", "yield dt(p)[V] == dot(q.gradient[V], E.t)", "pass", "fix 2 of the 4", 4),
    "a square of the unknowns": ("stokes", FLUX, "E.integral(v.flux[E] * v.flux[E], q)", "not linear", 0),
    "no test function": ("stokes", FLUX, "E.integral(v.flux[E], v.flux[E])", "not linear", 0),
    "a constant term": ("stokes", FLUX, "E.integral(v.flux[E] + 1, q)", "not linear", 0),
    "a power": ("stokes", FLUX, "E.integral(v.flux[E] ** 2, q)", "not linear", 0),
    "a vector against a scalar": ("stokes", FLUX, "E.integral(v.flux[E] * E.n, q)", "a vector does not fit a scalar", 0),
    "no edge": ("stokes", FLUX, "E.integral(v.flux, q)", "without its [E]", 0),
    "a vertex for an edge": ("stokes", FLUX, "E.integral(v.velocity[E], q)", "cannot be indexed", 0),
    "an irrational length": ("stokes", FLUX, f"E.length * {FLUX}", "|E|", 0),
    "return for yield": ("stokes", "yield T.integral(D, q)", "return T.integral(D, q)", "must yield", 3),
    "an equation that is not yielded": ("darcy", SECOND, f"{SECOND}\n        T.integral(P, w) == 0", "never yielded", 0),
    "a chain": ("darcy", SECOND, f"{SECOND} == 0", "chained", 0),
    "a component left out": ("stokes", '"flux": [-dt(q.trace[E]) for E in T.edges],', "", "no value for edge_flux", 4),
    "a component too many": ("stokes", '"flux": [', '"spin": 0, "flux": [', "no component", 4),
    "a component's shape": ("stokes", "[-dt(q.trace[E]) for", "[dt(q.trace[E]) * E.n for", "expected a scalar", 4),
    "an unknown's shape": ("darcy", "on_cell(rotations(k))", "on_cell(scalars(k))", "is a vector", 0),
    "a comma": ("stokes", "    velocity = at_vertices()", "    velocity = at_vertices(),", "comma", 0),
    "an unknown that is not called": ("stokes", "    velocity = at_vertices()", "    velocity = at_vertices", "call on_cell", 0),
    "polynomials for an unknown": ("darcy", "on_cell(rotations(k))", "rotations(k)", "write on_cell", 0),
    "a name used twice": ("stokes", "    velocity = at_vertices()", "    velocity = at_vertices()\n    velocity = at_vertices(of=grad)", "twice", 0),
    "a forgotten decorator": ("stokes", "    @cell_operator(matrices(0), stands_for=grad)\n", "", "decorate it", 0),
    "a degree": ("darcy", "normal = on_edges(k,", "normal = on_edges(k + 0.5,", "whole number", 0),
    "a huge degree": ("darcy", "normal = on_edges(k,", "normal = on_edges(10**9,", "limit", 0),
    "a branch on k": ("darcy", "normal = on_edges(k,", "normal = on_edges(1 if k == 0 else k,", "T.k", 0),
    "no squares": ("darcy", SQUARE, "1", "sum of squares", 2),
    "no such potential": ("darcy", 'potential="potential"', 'potential="P"', "no potential", 0),
    "no such operator": ("stokes", '"curl", Velocity', '"rot", Velocity', "rot", 0),
    "an unknown argument": ("stokes", "kernel=", "kernal=", "kernal", 0),
    "a nonlinear unknown": ("stokes", "on_edges(0, of=lambda v, E: dot(v, E.n))", "on_edges(0, of=lambda v: dot(v, v))", "not linear", 0),
    "recursion": ("darcy", "T.integral(v.gradients, grad(q))", "T.integral(v.potential, grad(q))", "in terms of itself", 0),
}
# fmt: on


@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_mistake_is_named_with_its_line(mistake, cli, tmp_path):
    name, old, new, words, above = MISTAKES[mistake]
    path, line = edited(tmp_path, name, old, new)
    outcome = cli("verify", "dart", "--complex", path, "-k", int(name == "darcy"), "-j", 1)
    assert outcome.status == 2 and not outcome.out and outcome.err.count("\n") == 1
    assert words in outcome.err and "broken" not in outcome.err
    assert re.search(rf"{re.escape(str(path))}, line (\d+):", outcome.err)[1] == str(line - above)


@pytest.mark.parametrize(
    "command",
    ["verify kershaw:1 -j 2", "report dart", "report kershaw:1", "prove", "constants dart", "export dart -o out.json"],
)  # fmt: skip
def test_every_command_reports_a_mistake_alike(command, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path, line = edited(tmp_path, "stokes", FLUX, "E.integral(v.flx[E], q)")
    outcome = cli(*command.split(), "--complex", path, "-k", 0)
    assert outcome.status == 2 and f"{path}, line {line}: AttributeError" in outcome.err


@pytest.mark.parametrize(
    ("address", "words"),
    [
        ("missing.py", "missing.py: No such file"),
        (f"{OWN['stokes']}:OTHER", "stokes.py:COMPLEX"),
        ("no_such_module:COMPLEX", "no module"),
        ("json:loads", "names no complex"),
        ("stokes", "or give --complex FILE.py"),
    ],
)
def test_an_address_that_leads_nowhere(address, words, cli):
    outcome = cli("verify", "square", "--complex", address)
    assert outcome.status == 2 and words in outcome.err
