"""The lowest-order Stokes complex:  ℝ → Stream → Velocity → P⁰ → 0."""

from ddrcheck.define import *


class Stream(Space):
    polynomials = scalars(3)
    value = at_vertices()
    gradient = at_vertices(of=grad)

    @edge_operator(3, stands_for=identity)
    def trace(q, p, E):
        for V in E.ends:
            yield p[V] == q.value[V]
            yield dt(p)[V] == dot(q.gradient[V], E.t)

    @space_operator(stands_for=curl)
    def curl(q, T):
        return {
            "velocity": [vector(g[1], -g[0]) for g in q.gradient],
            "flux": [-dt(q.trace[E]) for E in T.edges],
        }


class Velocity(Space):
    polynomials = vectors(1)
    velocity = at_vertices()
    flux = on_edges(0, of=lambda v, E: dot(v, E.n))

    @edge_operator(1, stands_for=lambda v, E: dot(v, E.t))
    def slip(v, p, E):
        for V in E.ends:
            yield p[V] == dot(v.velocity[V], E.t)

    @cell_operator(scalars(0), stands_for=div)
    def div(v, D, T):
        q = T.tests(scalars(0))
        yield T.integral(D, q) == sum(E.omega * E.integral(v.flux[E], q) for E in T.edges)

    @cell_operator(matrices(0), stands_for=grad)
    def velocity_gradient(v, G, T):
        w = T.tests(matrices(0))
        traces = {E: v.flux[E] * E.n + v.slip[E] * E.t for E in T.edges}
        yield T.integral(G, w) == sum(E.omega * E.integral(traces[E], dot(w, E.n)) for E in T.edges)


COMPLEX = declare("stokes", [Stream, "curl", Velocity, "div"], kernel=scalars(0), greatest_degree=0)
