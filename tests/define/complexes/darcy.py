"""A pair of spaces, Flux → P^k, with a potential, a product and the mixed scheme for −κΔu = f."""

from dataclasses import dataclass
from fractions import Fraction

from ddrcheck.define import *


def rotations(m):
    return scalars(m - 1).image(lambda q: vector(q * y, -q * x))


class Flux(Space):
    polynomials = vectors(k)
    gradients = on_cell(scalars(k).image(grad))
    complement = on_cell(rotations(k))
    normal = on_edges(k, of=lambda v, E: dot(v, E.n))

    def outflow(v, E, q):
        return E.omega * E.integral(v.normal[E], q)

    @cell_operator(scalars(k), stands_for=div)
    def div(v, D, T):
        q = T.tests(scalars(k))
        boundary = sum(v.outflow(E, q) for E in T.edges)
        yield T.integral(D, q) == boundary - T.integral(v.gradients, grad(q))

    @cell_operator(vectors(k), stands_for=identity, projects_back=True)
    def potential(v, P, T):
        q, w = T.tests(scalars(k + 1)), T.tests(rotations(k))
        boundary = sum(v.outflow(E, q) for E in T.edges)
        yield T.integral(P, grad(q)) == boundary - T.integral(v.div, q)
        yield T.integral(P, w) == T.integral(v.complement, w)

    @stabilises("product", potential="potential")
    def stabilisation(v, T):
        return sum(T.diameter * E.square(dot(v.potential, E.n) - v.normal[E]) for E in T.edges)


@dataclass
class Soil:
    kappa: Fraction

    @property
    def weight(self):
        return 1 / self.kappa

    def compliance(self, v):
        return v / self.kappa

    def load(self, u):
        return -self.kappa * div(grad(u))


COMPLEX = declare(
    "darcy",
    [Flux, "div"],
    scheme=mixed_scheme(
        "energy",
        material=Soil,
        parameters={"kappa": 2},
        boundary_term=lambda v, u, E: v.outflow(E, u),
    ),
)
