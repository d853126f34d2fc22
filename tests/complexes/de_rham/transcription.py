"""A literal SymPy transcription of the discrete de Rham complex on a polygon.

It shares nothing with the package: tangents and normals are unit vectors, edges are measured by arc
length, and the unknowns are polynomials. An element is a dict, as in the plates transcription.
"""

from sympy import Matrix, S, expand

from tests.complexes.transcription_calculus import VECTORS, Region, monomials, x, y


def curl(r):
    return Matrix([r.diff(y), -r.diff(x)])


def div(w):
    return w[0].diff(x) + w[1].diff(y)


class Transcription(Region):
    def __init__(self, vertices, edges, center, k):
        super().__init__(vertices, edges, center)
        self.k, self.vectors = k, [q * unit for q in monomials(k) for unit in VECTORS]

    def curls(self, m):
        return [curl(r) for r in monomials(m + 1, lowest=1)]

    def complement(self, m):
        return [((Matrix([x, y]) - self.center) * q).expand() for q in monomials(m - 1)]

    def interpolate_scalar(self, q):
        return {
            "cell_value": self.project(q, monomials(self.k - 1)),
            **{
                ("edge_value", e): E.project(E.trace(q), self.k - 1)
                for e, E in enumerate(self.edges)
            },
            **{("vertex_value", i): self.at(q, i) for i in range(len(self.vertices))},
        }

    def interpolate_vector(self, v):
        traces = [E.project(expand(E.trace(v).dot(E.t)), self.k) for E in self.edges]
        return self.vector(v, traces)

    def vector(self, field, traces):
        return {
            "cell_curl": self.project(field, self.curls(self.k - 1)),
            "cell_complement": self.project(field, self.complement(self.k)),
            **{("edge_tangential", e): trace for e, trace in enumerate(traces)},
        }

    def edge_trace(self, q, e):
        """π^(k−1) q_∂ = q_E and q_∂(x_V) = q_V."""
        E = self.edges[e]

        def conditions(p):
            return [p.subs("s", end) for _, end, _ in E.ends] + E.moments(p, self.k - 1)

        values = [q["vertex_value", i] for i, _, _ in E.ends]
        return E.fit(conditions, values + E.moments(q["edge_value", e], self.k - 1))

    def fluxes(self, q, tests):
        """Σ ω_TE ∫_E q_∂ w·n, for each w of the tests."""
        traces = [(E, self.edge_trace(q, e)) for e, E in enumerate(self.edges)]
        return Matrix(
            [sum(E.omega * E.inner(t, E.trace(w).dot(E.n)) for E, t in traces) for w in tests]
        )

    def circulation(self, v, r):
        """Σ ω_TE ∫_E v_E r."""
        return sum(
            E.omega * E.inner(v["edge_tangential", e], E.trace(r)) for e, E in enumerate(self.edges)
        )

    def full_gradient(self, q):
        cell = Matrix([self.inner(q["cell_value"], div(w)) for w in self.vectors])
        return self.riesz(self.vectors, self.vectors, -cell + self.fluxes(q, self.vectors))

    def gradient(self, q):
        slopes = [E.derivative(self.edge_trace(q, e)) for e, E in enumerate(self.edges)]
        return self.vector(self.full_gradient(q), slopes)

    def scalar_potential(self, q):
        full, tests = self.full_gradient(q), self.complement(self.k + 2)
        values = -Matrix([self.inner(full, w) for w in tests]) + self.fluxes(q, tests)
        return self.riesz(monomials(self.k + 1), [expand(div(w)) for w in tests], values)

    def rot(self, v):
        tests = monomials(self.k)
        values = [self.inner(v["cell_curl"], curl(r)) - self.circulation(v, r) for r in tests]
        return self.riesz(tests, tests, values)

    def vector_potential(self, v):
        rot, scalars, rest = self.rot(v), monomials(self.k + 1, lowest=1), self.complement(self.k)
        values = [self.inner(rot, r) + self.circulation(v, r) for r in scalars]
        values += [self.inner(v["cell_complement"], w) for w in rest]
        return self.riesz(self.vectors, [*map(curl, scalars), *rest], values)

    def scalar_stabilisation(self, a, b):
        def gaps(q):
            P = self.scalar_potential(q)
            return [E.trace(P) - self.edge_trace(q, e) for e, E in enumerate(self.edges)]

        return self.on_edges(gaps(a), gaps(b))

    def vector_stabilisation(self, a, b):
        def gaps(v):
            P = self.vector_potential(v)
            return [E.trace(P).dot(E.t) - v["edge_tangential", e] for e, E in enumerate(self.edges)]

        return self.on_edges(gaps(a), gaps(b))

    def on_edges(self, fs, gs):
        """Σ h_E ∫_E f g."""
        return sum(E.length * E.inner(f, g) for E, f, g in zip(self.edges, fs, gs, strict=True))

    def scalar_product(self, a, b):
        return self.inner(*map(self.scalar_potential, (a, b))) + self.scalar_stabilisation(a, b)

    def vector_product(self, a, b):
        return self.inner(*map(self.vector_potential, (a, b))) + self.vector_stabilisation(a, b)

    def component_product(self, a, b):
        """The L² product of each component, times h_T on an edge and h_T² at a vertex."""
        total = S.Zero
        for key in a:
            if isinstance(key, str):
                total += self.inner(a[key], b[key])
            elif key[0] == "vertex_value":
                total += self.h**2 * a[key] * b[key]
            else:
                total += self.h * self.edges[key[1]].inner(a[key], b[key])
        return total

    scalar_component_product = vector_component_product = component_product
