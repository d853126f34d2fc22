"""A lowest-order Hessian complex, whose last space is no whole space of polynomials."""

from ddrcheck.define import *

RAVIART_THOMAS = vectors(0) + scalars(0).image(lambda q: vector(q * x, q * y))


class Deflection(Space):
    polynomials = scalars(2)
    value = at_vertices()
    gradient = at_vertices(of=grad)

    @edge_operator(3, stands_for=identity)
    def trace(u, p, E):
        for V in E.ends:
            yield p[V] == u.value[V]
            yield dt(p)[V] == dot(u.gradient[V], E.t)

    @edge_operator(1, stands_for=lambda u, E: dot(grad(u), E.n))
    def slope(u, p, E):
        for V in E.ends:
            yield p[V] == dot(u.gradient[V], E.n)

    @space_operator(stands_for=hess)
    def hessian(u, T):
        return {
            "bending": [dt(dt(trace)) for trace in u.trace],
            "twist": [dt(slope) for slope in u.slope],
        }


class Curvature(Space):
    polynomials = tensors(0)
    bending = on_edges(1, of=lambda tau, E: dot(dot(tau, E.t), E.t))
    twist = on_edges(0, of=lambda tau, E: dot(dot(tau, E.t), E.n))

    @cell_operator(RAVIART_THOMAS, stands_for=None)
    def full_rot(tau, R, T):
        w = T.tests(RAVIART_THOMAS)
        along = {E: tau.bending[E] * E.t + tau.twist[E] * E.n for E in T.edges}
        yield T.integral(R, w) == -sum(E.omega * E.integral(along[E], w) for E in T.edges)

    @space_operator(stands_for=rot)
    def rot(tau, T):
        return {"moments": tau.full_rot}


class Defect(Space):
    polynomials = vectors(0)
    moments = on_cell(RAVIART_THOMAS)


COMPLEX = declare(
    "hessian",
    [Deflection, "hessian", Curvature, "rot", Defect],
    kernel=scalars(1),
    kernel_name="P¹",
    greatest_degree=0,
)
