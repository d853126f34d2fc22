"""`DeRhamComplex` as a user meets it, and pickling for both complexes."""

import pickle
import subprocess
import sys

import pytest
from sympy import Matrix, Rational, sqrt, symbols

from ddrcheck import DeRhamComplex, InputError, PlatesComplex

x, y, s = symbols("x y s")


def test_components_are_the_true_quantities():
    de_rham = DeRhamComplex([(0, 0), (2, 0), (0, 2)], 1)
    q = de_rham.Grad.interpolate(x * y)
    assert (q["edge_value", 1], q["vertex_value"]) == (Rational(2, 3), [0, 0, 0])
    assert de_rham.gradient(q)["edge_tangential", 1] == sqrt(2) - 2 * sqrt(2) * s
    assert de_rham.full_gradient(q) == Matrix([y, x]) and de_rham.scalar_potential(q) == x * y
    assert de_rham.rot(de_rham.Rot.interpolate(["-y", "x"])) == 2
    for element, form in ((q, "scalar"), (de_rham.gradient(q), "vector")):
        square = getattr(de_rham, f"{form}_component_product")(element, element)
        assert (de_rham.component_norm(element) ** 2).expand() == square


def test_misuse_is_explained():
    de_rham = DeRhamComplex("dart", 0)
    with pytest.raises(InputError, match="expected a scalar"):
        de_rham.Grad.interpolate([x, y])
    with pytest.raises(InputError, match="expected an element of Rot, found one of Grad"):
        de_rham.rot(de_rham.Grad.interpolate(1))
    with pytest.raises(InputError, match="found one of another complex"):
        de_rham.gradient(DeRhamComplex("dart", 1).Grad.interpolate(1))


@pytest.mark.parametrize(
    ("complex", "space", "field", "operator", "form"),
    [
        (PlatesComplex("dart", 3), "V", [x**4, sqrt(2) * y], "sym_curl", "l2_product"),
        (DeRhamComplex("dart", 1), "Grad", x**4 + sqrt(2) * y, "gradient", "vector_product"),
    ],
    ids=["plates", "de_rham"],
)
def test_pickles_open_in_another_process(complex, space, field, operator, form):
    element, apply = getattr(complex, space).interpolate(field), getattr(complex, operator)
    sent = complex, element, apply, apply.matrix(), getattr(complex, form).matrix()
    echo = "import pickle, sys; pickle.dump(pickle.load(sys.stdin.buffer), sys.stdout.buffer)"
    done = subprocess.run(
        [sys.executable, "-c", echo], input=pickle.dumps(sent), capture_output=True, check=True
    )
    back, copy, same, *matrices = pickle.loads(done.stdout)
    assert copy == element and same(element) == apply(copy) and back.ranks == complex.ranks
    for ours, theirs in zip(sent[3:], matrices, strict=True):
        assert ours.columns == theirs.columns and (ours.to_numpy() == theirs.to_numpy()).all()
