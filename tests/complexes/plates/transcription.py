"""A literal SymPy transcription of arXiv:2112.14497, Sections 2, 3 and the products of Section 4.

This is the oracle for the plates folder, so it shares nothing with it: tangents and normals are
unit vectors, edges are measured by arc length, projections are L² projections, and the unknowns
are polynomials. Names such as eq:DDT are the paper's LaTeX labels, and ℓ = k − 1.

A discrete vector is a dict of expanded scalars and matrices, in x, y on the cell and in s on an
edge (i, j), where s names the point (1 − s) x_i + s x_j. Fields are polynomials.
"""

from sympy import Matrix, S, expand

from tests.complexes.transcription_calculus import (
    MATRICES,
    SYMMETRIC,
    VECTORS,
    Region,
    grad,
    hess,
    monomials,
    rot,
    s,
    sym,
    tensor_c,
    x,
    y,
)


class Transcription(Region):
    """The local complex of degree k on the polygon whose vertices are listed round its boundary."""

    def __init__(self, vertices, edges, center, k, as_printed=False):
        super().__init__(vertices, edges, center)
        self.k, self.ell, self.as_printed = k, k - 1, as_printed

    # Section 3.1: spaces and interpolators.

    def polynomials(self, degree, units):
        return [q * unit for q in monomials(degree) for unit in units]

    def hessians(self, m):
        """H^m = hess P^(m+2), in eq:PolySym=Holy.oplus.cHoly."""
        return [hess(q) for q in monomials(m + 2, lowest=2)]

    def complement(self, m):
        """H^(c,m) = sym((x − x_T)^⊥ ⊗ P^(m−1)), in eq:PolySym=Holy.oplus.cHoly."""
        perpendicular = Matrix([y - self.center[1], self.center[0] - x])
        return [sym(perpendicular * p.T).expand() for p in self.polynomials(m - 1, VECTORS)]

    def vector_basis(self):
        """eq:VT."""
        spaces = {"cell_vector": self.polynomials(self.k - 2, VECTORS)}
        for e in range(len(self.edges)):
            spaces["edge_vector", e] = [s**d * u for d in range(self.k - 3) for u in VECTORS]
        for i in range(len(self.vertices)):
            spaces["vertex_vector", i] = VECTORS
            spaces["vertex_gradient", i] = MATRICES
        zero = self.interpolate_vector(Matrix.zeros(2, 1))
        return [zero | {key: p} for key, basis in spaces.items() for p in basis]

    def tensor_basis(self):
        """eq:SigmaT."""
        spaces = {"cell_hessian": self.hessians(self.ell - 3)}
        spaces["cell_complement"] = self.complement(self.ell)
        for e in range(len(self.edges)):
            spaces["edge_normal_normal", e] = [s**d for d in range(self.ell - 1)]
            spaces["edge_shear", e] = [s**d for d in range(self.ell)]
        for i in range(len(self.vertices)):
            spaces["vertex_tensor", i] = SYMMETRIC
        zero = self.interpolate_tensor(Matrix.zeros(2, 2))
        return [zero | {key: p} for key, basis in spaces.items() for p in basis]

    def interpolate_vector(self, v):
        """eq:IVT."""
        result = {"cell_vector": self.project(v, self.polynomials(self.k - 2, VECTORS))}
        for e, E in enumerate(self.edges):
            result["edge_vector", e] = E.project(E.trace(v), self.k - 4)
        for i in range(len(self.vertices)):
            result["vertex_vector", i] = self.at(v, i)
            result["vertex_gradient", i] = self.at(grad(v), i)
        return result

    def interpolate_tensor(self, tau):
        """eq:ISigmaT."""
        result = {"cell_hessian": self.project(tau, self.hessians(self.ell - 3))}
        result["cell_complement"] = self.project(tau, self.complement(self.ell))
        for e, E in enumerate(self.edges):
            result["edge_normal_normal", e] = E.project(E.normal_normal(tau), self.ell - 2)
            result["edge_shear", e] = E.project(E.shear(tau), self.ell - 1)
        for i in range(len(self.vertices)):
            result["vertex_tensor", i] = self.at(tau, i)
        return result

    # Section 3.2.1: reconstructions in V_T^k.

    def boundary_function(self, v, e):
        """eq:v.ET: π^(k−4) v_ET = v_E, ∂_t v_ET(x_V) = G_V t and v_ET(x_V) = v_V."""
        E = self.edges[e]

        def conditions(p):
            slopes = [E.derivative(p).subs(s, end) for _, end, _ in E.ends]
            return E.moments(p, self.k - 4) + slopes + [p.subs(s, end) for _, end, _ in E.ends]

        def values(c):
            moments = E.moments(v["edge_vector", e][c], self.k - 4)
            slopes = [(v["vertex_gradient", i] * E.t)[c] for i, _, _ in E.ends]
            return moments + slopes + [v["vertex_vector", i][c] for i, _, _ in E.ends]

        return Matrix([E.fit(conditions, values(c)) for c in range(2)])

    def circulations(self, v, tests):
        """Σ_E ω_TE ∫_E v_ET·(τ t), for each τ of the tests."""
        boundary = [(E, self.boundary_function(v, e)) for e, E in enumerate(self.edges)]
        return [
            sum(E.omega * E.inner(v_ET, E.trace(tau) * E.t) for E, v_ET in boundary)
            for tau in tests
        ]

    def full_sym_curl(self, v):
        """eq:full.CsymT: ∫ C v:τ = −∫ v_T·rot τ + Σ ω_TE ∫_E v_ET·(τ t) on P^(k−1)(T; S)."""
        tests = self.polynomials(self.k - 1, SYMMETRIC)
        cell = Matrix([self.inner(v["cell_vector"], rot(tau)) for tau in tests])
        return self.riesz(tests, tests, -cell + Matrix(self.circulations(v, tests)))

    def sym_curl(self, v):
        """eq:uCsymT. The text prints both edge terms with a plus; they need a minus."""
        full, edge_sign = self.full_sym_curl(v), +1 if self.as_printed else -1
        result = {"cell_hessian": self.project(full, self.hessians(self.k - 4))}
        result["cell_complement"] = self.project(full, self.complement(self.k - 1))
        for e, E in enumerate(self.edges):
            slope = E.derivative(self.boundary_function(v, e))
            result["edge_normal_normal", e] = E.project(edge_sign * slope.dot(E.n), self.k - 3)
            result["edge_shear", e] = expand(edge_sign * E.derivative(slope).dot(E.t))
        for i in range(len(self.vertices)):
            result["vertex_tensor", i] = tensor_c(v["vertex_gradient", i]).expand()
        return result

    def vector_potential(self, v):
        """∫ P_V v·rot τ = −∫ C v:τ + Σ ω_TE ∫_E v_ET·(τ t) on H^(c,k+1)."""
        full, tests = self.full_sym_curl(v), self.complement(self.k + 1)
        cell = Matrix([self.inner(full, tau) for tau in tests])
        values = -cell + Matrix(self.circulations(v, tests))
        return self.riesz(self.polynomials(self.k, VECTORS), [rot(tau) for tau in tests], values)

    # Section 3.2.2: reconstructions in Σ_T^ℓ.

    def boundary_terms(self, tau, normal_normal, q):
        """Σ ω_TE (Σ ω_EV (τ_V n·t) q(x_V) + ∫_E normal_normal[e] ∂_n q − ∫_E D_E q)."""
        total = S.Zero
        for e, E in enumerate(self.edges):
            for i, _, omega in E.ends:
                total += E.omega * omega * (tau["vertex_tensor", i] * E.n).dot(E.t) * self.at(q, i)
            total += E.omega * E.inner(normal_normal[e], E.normal_derivative(q))
            total -= E.omega * E.inner(tau["edge_shear", e], E.trace(q))
        return total

    def div_div(self, tau):
        """eq:DDT: ∫ DD τ q = ∫ τ_H:hess q − (the boundary terms with τ_E) on P^(ℓ−1)."""
        tests = monomials(self.ell - 1)
        tau_E = [tau["edge_normal_normal", e] for e in range(len(self.edges))]
        values = [
            self.inner(tau["cell_hessian"], hess(q)) - self.boundary_terms(tau, tau_E, q)
            for q in tests
        ]
        return self.riesz(tests, tests, values)

    def edge_potential(self, tau, e):
        """eq:P.Sigma.E: P_E τ(x_V) = τ_V n·n and π^(ℓ−2) P_E τ = τ_E."""
        E = self.edges[e]

        def conditions(p):
            return [p.subs(s, end) for _, end, _ in E.ends] + E.moments(p, self.ell - 2)

        values = [(tau["vertex_tensor", i] * E.n).dot(E.n) for i, _, _ in E.ends]
        return E.fit(conditions, values + E.moments(tau["edge_normal_normal", e], self.ell - 2))

    def tensor_potential(self, tau):
        """eq:P.Sigma.T: ∫ P τ:(hess q + υ) = ∫ DD τ q + (those with P_E τ) + ∫ τ_c:υ."""
        scalars, complement = monomials(self.ell + 2, lowest=2), self.complement(self.ell)
        div_div = self.div_div(tau)
        P_E = [self.edge_potential(tau, e) for e in range(len(self.edges))]
        values = [self.inner(div_div, q) + self.boundary_terms(tau, P_E, q) for q in scalars]
        values += [self.inner(tau["cell_complement"], upsilon) for upsilon in complement]
        tests = [hess(q) for q in scalars] + complement
        return self.riesz(self.polynomials(self.ell, SYMMETRIC), tests, values)

    # Sections 4.2 and 4.5.1: products.

    def boundary_product(self, a, b):
        """Σ_E (h ∫_E a_E b_E + h³ ∫_E D_a D_b) + Σ_V h² a_V:b_V."""
        total = S.Zero
        for e, E in enumerate(self.edges):
            total += self.h * E.inner(a["edge_normal_normal", e], b["edge_normal_normal", e])
            total += self.h**3 * E.inner(a["edge_shear", e], b["edge_shear", e])
        for i in range(len(self.vertices)):
            total += self.h**2 * (a["vertex_tensor", i].T * b["vertex_tensor", i]).trace()
        return expand(total)

    def differences(self, tau):
        """P τ n·n − P_E τ, ∂_t(P τ n·t) + div P τ·n − D_E, and P τ(x_V) − τ_V."""
        P, result = self.tensor_potential(tau), {}
        for e, E in enumerate(self.edges):
            result["edge_normal_normal", e] = E.normal_normal(P) - self.edge_potential(tau, e)
            result["edge_shear", e] = E.shear(P) - tau["edge_shear", e]
        for i in range(len(self.vertices)):
            result["vertex_tensor", i] = self.at(P, i) - tau["vertex_tensor", i]
        return result

    def stabilisation(self, a, b):
        """s_Σ,T(a, b)."""
        return self.boundary_product(self.differences(a), self.differences(b))

    def l2_product(self, a, b):
        """(a, b)_Σ,T = ∫ P a:P b + s_Σ,T(a, b)."""
        consistent = self.inner(self.tensor_potential(a), self.tensor_potential(b))
        return consistent + self.stabilisation(a, b)

    def component_product(self, a, b):
        """The product whose norm is the component norm."""
        cell = sum(self.inner(a[key], b[key]) for key in ("cell_hessian", "cell_complement"))
        return cell + self.boundary_product(a, b)
