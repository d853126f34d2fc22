"""Operators, integrals and edges for the SymPy transcriptions: Section 2 of the plates paper."""

from functools import cache, lru_cache
from itertools import combinations

from sympy import QQ, Add, Matrix, Rational, S, expand, hessian, legendre, ring, sign, sqrt, symbols
from sympy.polys.matrices import DomainMatrix

x, y, s = symbols("x y s")
RING, X, Y, ABSCISSA = ring((x, y, s), QQ)
VECTORS = [Matrix([1, 0]), Matrix([0, 1])]
MATRICES = [a * b.T for a in VECTORS for b in VECTORS]
SYMMETRIC = [MATRICES[0], MATRICES[1] + MATRICES[2], MATRICES[3]]


# Section 2.1: eq:2d.differential.operators and eq:def.tensor.C.


def grad(v):
    return v.jacobian([x, y])


def hess(q):
    return hessian(q, (x, y))


def div(tau):
    return tau[:, 0].diff(x) + tau[:, 1].diff(y)


def rot(tau):
    return tau[:, 0].diff(y) - tau[:, 1].diff(x)


def sym(tau):
    return (tau + tau.T) / 2


def tensor_c(tau):
    off_diagonal = (-tau[0, 0] + tau[1, 1]) / 2
    return Matrix([[tau[0, 1], off_diagonal], [off_diagonal, -tau[1, 0]]])


# Polynomials whose coefficients hold square roots.


def monomials(degree, lowest=0):
    return [x ** (d - b) * y**b for d in range(lowest, degree + 1) for b in range(d + 1)]


def entries(f):
    return list(f) if getattr(f, "is_Matrix", False) else [S(f)]


def entrywise(function, f):
    return Matrix(f).applyfunc(function) if getattr(f, "is_Matrix", False) else function(S(f))


def combination(coefficients, basis, zero):
    return entrywise(expand, sum((c * b for c, b in zip(coefficients, basis, strict=True)), zero))


@lru_cache(maxsize=4096)
def by_root(f):
    """f as pairs (root, rational polynomial): SymPy multiplies those far faster than f itself."""
    groups = {}
    for term in Add.make_args(expand(f)):
        constant, monomial = term.as_independent(x, y, s, as_Add=False)
        rational, root = constant.as_coeff_Mul(rational=True)
        groups[root] = groups.get(root, RING.zero) + RING(monomial) * QQ.from_sympy(rational)
    return tuple(groups.items())


def integral(f, g, monomial_integral):
    """The integral of f g, f·g or f:g, from the integrals of x^a y^b s^c."""
    terms = []
    for f_entry, g_entry in zip(entries(f), entries(g), strict=True):
        for f_root, p in by_root(f_entry):
            for g_root, q in by_root(g_entry):
                value = sum((c * monomial_integral(*m) for m, c in (p * q).items()), QQ.zero)
                terms.append(f_root * g_root * QQ.to_sympy(value))
    return Add(*terms)


class Edge:
    """Section 2.2: the unit tangent t, the normal n with (t, n) right-handed, and the signs ω."""

    def __init__(self, vertices, i, j, counterclockwise):
        start, chord = vertices[i], vertices[j] - vertices[i]
        self.length = sqrt(chord.dot(chord))
        self.t = chord / self.length
        self.n = Matrix([-self.t[1], self.t[0]])
        # n is on the left of t, as is the cell when t runs counterclockwise round it.
        self.omega = -counterclockwise if j == (i + 1) % len(vertices) else counterclockwise
        self.ends = [(i, 0, -1), (j, 1, +1)]  # V, s at V, ω_EV
        self.point = [RING(a + s * d) for a, d in zip(start, chord, strict=True)]

    def trace(self, f):
        """f restricted to E."""
        path = [(X, self.point[0]), (Y, self.point[1])]

        def restrict(entry):
            return expand(Add(*(r * p.compose(path).as_expr() for r, p in by_root(entry))))

        return entrywise(restrict, f)

    def derivative(self, f):
        """∂_t of a function on E."""
        return entrywise(lambda entry: expand(entry.diff(s) / self.length), f)

    def inner(self, f, g):
        """∫_E f·g for functions on E."""
        return expand(self.length * integral(f, g, lambda a, b, c: QQ(1, c + 1)))

    def project(self, f, degree):
        """π_E^degree f, through the Legendre polynomials, which are orthogonal on E."""
        basis = [expand(legendre(d, 2 * s - 1)) for d in range(degree + 1)]

        def projection(entry):
            return combination([self.inner(entry, p) / self.inner(p, p) for p in basis], basis, 0)

        return entrywise(projection, f)

    def fit(self, conditions, values):
        """The polynomial p of degree len(values) − 1 such that conditions(p) = values."""
        basis = [s**d for d in range(len(values))]
        system = Matrix([conditions(p) for p in basis]).T
        return combination(system.inv(method="LU") * Matrix(values), basis, 0)

    def moments(self, f, degree):
        """These fix π_E^degree f."""
        return [self.inner(f, s**d) for d in range(degree + 1)]

    def normal_derivative(self, q):
        return self.trace(q.diff(x) * self.n[0] + q.diff(y) * self.n[1])

    def normal_normal(self, tau):
        """τ n·n on E."""
        return expand((self.trace(tau) * self.n).dot(self.n))

    def shear(self, tau):
        """∂_t(τ n·t) + div τ·n on E."""
        twist = (self.trace(tau) * self.n).dot(self.t)
        return expand(self.derivative(twist) + self.trace(div(tau)).dot(self.n))


class Region:
    """The polygon whose vertices are listed round its boundary, with its integrals."""

    def __init__(self, vertices, edges, center):
        self.vertices = [Matrix([Rational(a), Rational(b)]) for a, b in vertices]
        self.center = Matrix([Rational(c) for c in center])
        sides = zip(self.vertices, self.vertices[1:] + self.vertices[:1], strict=True)
        counterclockwise = sign(sum(a[0] * b[1] - a[1] * b[0] for a, b in sides))
        self.edges = [Edge(self.vertices, i, j, counterclockwise) for i, j in edges]
        self.h = sqrt(max((a - b).dot(a - b) for a, b in combinations(self.vertices, 2)))
        self.monomial_integral = cache(self.monomial_integral)
        self.inverses = {}

    def monomial_integral(self, a, b, _):
        """∫_T x^a y^b = Σ_E ω_TE ∫_E x^(a+1) y^b n_1 / (a + 1), by the divergence theorem."""
        flux = x ** (a + 1) * y**b / (a + 1)
        return QQ.from_sympy(sum(E.omega * E.inner(E.trace(flux), E.n[0]) for E in self.edges))

    def inner(self, f, g):
        """∫_T f g, f·g or f:g."""
        return integral(f, g, self.monomial_integral)

    def at(self, f, i):
        """f(x_V)."""
        point = dict(zip((x, y), self.vertices[i], strict=True))
        return entrywise(lambda entry: expand(entry.xreplace(point)), f)

    def riesz(self, basis, tests, values):
        """The p in the span of the basis such that ∫_T p·tests[i] = values[i] for all i."""
        key = tuple(tuple(entries(f)) for f in basis + tests)
        if key not in self.inverses:
            gram = Matrix([[self.inner(p, test) for p in basis] for test in tests])
            self.inverses[key] = DomainMatrix.from_Matrix(gram).to_field().to_dense().inv()
        return combination(self.inverses[key].to_Matrix() * Matrix(values), basis, 0 * basis[0])

    def project(self, f, basis):
        """The L²(T)-orthogonal projection of f on the span of the basis."""
        return self.riesz(basis, basis, [self.inner(f, p) for p in basis]) if basis else 0 * f
