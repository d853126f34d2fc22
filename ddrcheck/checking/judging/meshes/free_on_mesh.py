"""An assembled product whose stabilisation is the code's own design.

A cell's share cannot be told from its neighbours', so the conditions are put to the sum. Signs of
eigenvalues come from the pivots of sparse factorisations, which no single cell escapes.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from flint import arb
from scipy import sparse
from scipy.sparse.linalg import splu

from ddrcheck.algebra.matrices.approximate import Approximate
from ddrcheck.algebra.polynomials.basis import monomial_basis
from ddrcheck.algebra.polynomials.polynomial import exponents
from ddrcheck.checking.judging import free_stabilisation as free
from ddrcheck.checking.judging.discrepancy import Doubles, norm
from ddrcheck.checking.judging.meshes.assembled import Assembly
from ddrcheck.checking.judging.meshes.locating import places_above, worst_first
from ddrcheck.checking.judging.product_terms import CLEARANCE, DOUBLE
from ddrcheck.checking.judging.results import Check, Eigenvalues
from ddrcheck.checking.snapshots.meshes.global_frame import CellReference

SUM_ONLY = 'each cell\'s own stabilisation, since with "any" only their sum can be judged'


def scaled_interpolates(cell: CellReference, space: str) -> Doubles:
    """Of the monomials in (x − x_T) / h_T that the space reproduces, on the global coordinates."""
    degree, entries = cell.own.local.reproduced_degree(space), cell.complex.space[space].entries
    size, count = cell.frames[space].diameter, entries * len(exponents(degree))
    scales = [arb(size) ** -sum(powers) for powers in exponents(degree) for _ in range(entries)]
    table = (scales[i] if i == j else 0 for i in range(count) for j in range(count))
    fields = monomial_basis(degree, entries).combination(Approximate.listed(count, count, table))
    return (cell.to_global(space) @ cell.own.interpolate(space, fields)).to_numpy()


def judge_free_on_mesh(
    found: Assembly,
    potentials: Sequence[Doubles],
    interpolates: Sequence[Doubles],
    tolerance: float,
) -> Check:
    frame, space, name = found.frame, found.spaces[0], found.name
    parts = zip(frame.cells, found.of_cell, potentials, strict=True)
    norms = [max(norm(found.own(c, found.theirs[e])), norm(found.own(c, p))) for c, e, p in parts]
    if not max(norms) < 1e100:
        return Check(name, "fail", math.inf, notes=("its entries are far too large",))
    found.weigh(norms)
    theirs, paper, first = (
        found.matrix(values * found.weights)
        for values in (found.theirs, found.ours, found.summed(potentials))
    )
    product, identity = (theirs + theirs.T) / 2, sparse.eye_array(found.shape[0], format="csr")
    np.maximum.at(strays := np.zeros(found.shape[0]), found.strays[0], found.stray_errors())
    defects = {
        "it couples unknowns that no cell has together": strays,
        free.ASYMMETRIC: abs(theirs - theirs.T).max(axis=1).toarray().ravel(),
        free.INCONSISTENT: _on_polynomials(found, theirs - first, first, interpolates, tolerance),
    }
    if _factorised(product - first + tolerance * identity) is None:
        defects[free.NEGATIVE] = _lowest(product - first)
    error = max(float(defect.max()) for defect in defects.values())
    wrong = {reason: defect for reason, defect in defects.items() if defect.max() > tolerance}
    floor, unexercised = CLEARANCE**2 * max(error, DOUBLE), [SUM_ONLY] * (len(frame.cells) > 1)
    # On a sliver even the paper's product is singular to round-off.
    signs = np.ones(found.shape[0])
    for cell, (share, size) in enumerate(zip(found.shares, norms, strict=True)):
        if free.RESOLVED * np.linalg.eigvalsh(found.own(cell, share))[0] < floor * size:
            signs[frame.indices[space][cell]] = -1
    if not wrong and _factorised(product - floor * identity) is None:
        unexercised.append(free.DEFINITENESS)
        if _factorised(doubtful := product - sparse.diags_array(floor * signs)) is None:
            wrong, error, tolerance = {free.SINGULAR: _lowest(doubtful)}, math.inf, 0
    eigenvalues = Eigenvalues(
        _threshold(lambda value: _factorised(product - value * paper) is None),
        _threshold(lambda value: _factorised(value * paper - product) is not None),
    )
    if not wrong:
        return Check(name, "pass", error, unexercised=tuple(unexercised), eigenvalues=eigenvalues)
    worst = np.max(list(wrong.values()), axis=0)
    places = worst_first(places_above(frame, space, worst, max(tolerance, worst.max() / 100)))
    return Check(
        name,
        "fail",
        error,
        places,
        tuple(wrong),
        eigenvalues=eigenvalues if eigenvalues.least else None,
    )


def _on_polynomials(
    found: Assembly, rest: Any, first: Any, interpolates: Sequence[Doubles], tolerance: float
) -> Doubles:
    """For each row, what it leaves of the polynomials that are of size 1 around its cell."""
    frame, space = found.frame, found.spaces[0]
    declared, polygons = frame.complex.space[space], frame.sites.polygons
    defects = np.zeros(found.shape[0])
    values = np.zeros((found.shape[0], interpolates[0].shape[1]))
    for cell in frame.cells:
        patch = frame.sites.neighbourhood(cell)
        for other in patch:
            shift = _shift(
                polygons[cell], polygons[other], declared.reproduced_degree(frame.degree)
            )
            indices = frame.indices[space][other]
            shifted = interpolates[other] @ np.kron(shift, np.eye(declared.entries))
            values[indices] = shifted / found.column_weights[indices, None]
        rows = frame.indices[space][cell]
        sizes = np.linalg.norm(np.vstack([values[frame.indices[space][c]] for c in patch]), axis=0)
        left, wanted = rest[rows] @ values / sizes, first[rows] @ values / sizes
        # A factor on the potential's term is judged on that term's own scale.
        scale = norm(wanted) if norm(left) > DOUBLE and free.is_multiple(left, wanted) else 1
        scale = scale if norm(left) > tolerance * scale else 1
        defects[rows] = np.maximum(defects[rows], np.abs(left).max(axis=1) / scale)
    return defects


def _shift(cell: Any, other: Any, degree: int) -> Doubles:
    """The scaled monomials of a cell, as columns on those of another."""
    size = math.sqrt(cell.diameter_squared)
    ratio, powers = math.sqrt(other.diameter_squared) / size, exponents(degree)
    offsets = [float(b - a) / size for a, b in zip(cell.center, other.center, strict=True)]
    low, high = np.arange(degree + 1)[:, None], np.arange(degree + 1)
    binomials = np.array([[math.comb(n, j) for n in range(degree + 1)] for j in range(degree + 1)])
    x, y = (binomials * ratio**low * offset ** (high - low).clip(0) for offset in offsets)
    a, b = np.array(powers).T
    return np.asarray(x[np.ix_(a, a)] * y[np.ix_(b, b)])


def _factorised(matrix: Any) -> Any:
    """The factors of a symmetric matrix, or None unless it is positive definite."""
    if not matrix.diagonal().min() > 0:
        return None
    try:
        factors = splu(
            sparse.csc_array(matrix), "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True}
        )
    except RuntimeError:
        return None
    is_definite = (factors.perm_r == factors.perm_c).all() and factors.U.diagonal().min() > 0
    return factors if is_definite else None


def _threshold(is_above: Callable[[float], bool], steps: int = 20) -> float:
    """Where a monotone condition begins to hold, to four digits; 0 if it always does."""
    low, high = -16.0, 16.0
    for _ in range(steps):
        middle = (low + high) / 2
        low, high = (low, middle) if is_above(10**middle) else (middle, high)
    return 0.0 if low == -16 else float(f"{10 ** ((low + high) / 2):.4g}")


def _lowest(matrix: Any) -> Doubles:
    """Of a matrix that is not definite: |v| |λ| for its lowest eigenvalue, with max |v| = 1."""
    identity = sparse.eye_array(matrix.shape[0], format="csr")
    shift = max(_threshold(lambda s: _factorised(matrix + s * identity) is not None, 14), DOUBLE)
    vector = np.random.default_rng(0).normal(size=matrix.shape[0])
    if (factors := _factorised(matrix + 1.1 * shift * identity)) is not None:
        for _ in range(6):
            vector = factors.solve(vector / np.abs(vector).max())
    return np.asarray(1.01 * shift * np.abs(vector) / np.abs(vector).max())
