"""A literal SymPy transcription of the rot-rot complex, on that of de Rham."""

from sympy import Matrix, S, expand

from tests.complexes.de_rham import transcription as de_rham
from tests.complexes.transcription_calculus import monomials, x, y


def rot(w):
    return expand(w[1].diff(x) - w[0].diff(y))


class Transcription(de_rham.Transcription):
    def interpolate_rot(self, r):
        return self.interpolate_scalar(r) | {"cell_value": self.project(r, monomials(self.k))}

    def interpolate_vector(self, v):
        return super().interpolate_vector(v) | self.rots(self.interpolate_scalar(rot(v)))

    def rots(self, r):
        """The boundary unknowns of a scalar, as those of rot v."""
        return {
            (key[0].replace("value", "rot"), key[1]): r[key] for key in r if key != "cell_value"
        }

    def gradient(self, q):
        return super().gradient(q) | dict.fromkeys(self.rots(q), S.Zero)

    def discrete_rot(self, v):
        shared = (key for key in v if key[0] in ("edge_rot", "vertex_rot"))
        return {"cell_value": self.rot(v)} | {
            (k[0].replace("rot", "value"), k[1]): v[k] for k in shared
        }

    def circulations(self, r, tests):
        """Σ ω_TE ∫_E r_∂ w·t, for each w of the tests."""
        traces = [(E, self.edge_trace(r, e)) for e, E in enumerate(self.edges)]
        return Matrix(
            [sum(E.omega * E.inner(t, E.trace(w).dot(E.t)) for E, t in traces) for w in tests]
        )

    def full_curl(self, r):
        cell = Matrix([self.inner(r["cell_value"], rot(w)) for w in self.vectors])
        return self.riesz(self.vectors, self.vectors, cell + self.circulations(r, self.vectors))

    def rot_potential(self, r):
        full, (a, b) = self.full_curl(r), Matrix([x, y]) - self.center
        tests = [(Matrix([b, -a]) * q).expand() for q in monomials(self.k + 1)]
        values = Matrix([self.inner(full, w) for w in tests]) - self.circulations(r, tests)
        return self.riesz(monomials(self.k + 1), list(map(rot, tests)), values)

    def vector_stabilisation(self, a, b):
        def gaps(v):
            C = self.rot(v)
            along = [
                E.project(E.trace(C), self.k - 1) - v["edge_rot", e]
                for e, E in enumerate(self.edges)
            ]
            return along, [self.at(C, i) - v["vertex_rot", i] for i in range(len(self.vertices))]

        (fs, values), (gs, others) = gaps(a), gaps(b)
        on_edges = sum(
            E.length**3 * E.inner(f, g) for E, f, g in zip(self.edges, fs, gs, strict=True)
        )
        at_vertices = self.h**4 * Matrix(values).dot(Matrix(others))
        return super().vector_stabilisation(a, b) + on_edges + at_vertices

    def vector_component_product(self, a, b):
        """C_E weighs h_T³ and C_V weighs h_T⁴."""
        added = [key for key in a if key[0] in ("edge_rot", "vertex_rot")]
        total = self.component_product({key: a[key] for key in a if key not in added}, b)
        for name, number in added:
            f, g = a[name, number], b[name, number]
            total += (
                self.h**3 * self.edges[number].inner(f, g)
                if name == "edge_rot"
                else self.h**4 * f * g
            )
        return total
