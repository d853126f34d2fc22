"""A product whose stabilisation is the code's own design: what any stabilisation must satisfy."""

import math

import numpy as np

from ddrcheck.algebra.matrices.approximate import Approximate
from ddrcheck.checking.judging.discrepancy import Doubles, norm
from ddrcheck.checking.judging.product_terms import BLIND, CLEARANCE, DOUBLE, Entries
from ddrcheck.checking.judging.results import Check, Eigenvalues

ASYMMETRIC = "it is not symmetric"
NEGATIVE = "less the potential's term, it is not positive semi-definite"
INCONSISTENT = "less the potential's term, it is not zero on the interpolates of polynomials"
SINGULAR = "it is not definite: the stabilisation is missing, or misses some unknowns"
DEFINITENESS = "definiteness, which round-off hides"
# An eigenvalue is taken for zero only where round-off is this far below the paper's product.
RESOLVED = 1e-2
_GROSS = 1e-3


def judge_free(
    name: str,
    theirs: Approximate,
    potential: Approximate,
    paper: Approximate,
    polynomials: Approximate,
    entries: Entries,
    tolerance: float,
    unit: float,
) -> Check:
    """All on orthonormal bases. `unit` is the precision of the snapshot's numbers."""
    product, rest = theirs.to_numpy(), theirs - potential
    size = max(norm(product), norm(potential.to_numpy()))
    whitening = paper.cholesky().inverse()
    relative = (whitening.transpose() @ theirs @ whitening).to_numpy()
    if not math.isfinite(size + norm(relative)):
        return Check(name, "fail", math.inf, notes=("its entries are far too large",))
    remainder, interpolates = rest.to_numpy(), polynomials.to_numpy()
    defects = {
        ASYMMETRIC: norm((theirs - theirs.transpose()).to_numpy()) / size,
        INCONSISTENT: norm(remainder @ np.linalg.qr(interpolates)[0]) / size,
        NEGATIVE: max(0.0, -float(np.linalg.eigvalsh(remainder / 2 + remainder.T / 2)[0])) / size,
    }
    noise = max(unit, DOUBLE, *defects.values())
    values, vectors = np.linalg.eigh(relative / 2 + relative.T / 2)
    vectors = whitening.to_numpy() @ vectors
    eigenvalues = Eigenvalues(float(values[0]), float(values[-1]))

    def failure(error: float, *notes: str) -> Check:
        return Check(name, "fail", error, notes=notes, eigenvalues=eigenvalues)

    if wrong := [reason for reason, defect in defects.items() if not defect <= tolerance]:
        return failure(max(defects.values()), *wrong)
    # The stabilisation may dwarf the potential's term, so that is judged on its own scale too.
    wanted = (polynomials.transpose() @ potential @ polynomials).to_numpy()
    found = (polynomials.transpose() @ rest @ polynomials).to_numpy()
    blur = _blur(interpolates, entries, size).max() / norm(wanted)
    defect, floor = norm(found) / norm(wanted), max(unit, DOUBLE) * blur
    is_scaled = defect > floor / CLEARANCE**2 and is_multiple(found, wanted)
    if defect > tolerance and (is_scaled or defect > max(_GROSS, CLEARANCE**2 * floor)):
        return failure(defect, INCONSISTENT)
    doubts = CLEARANCE * (noise * _blur(vectors, entries, size) + DOUBLE * abs(values).max())
    if ((values <= doubts) & (doubts < RESOLVED)).any() or (values < -doubts).any():
        return failure(math.inf, SINGULAR)
    hidden = [DEFINITENESS] * bool((values <= doubts).any())
    hidden += ["the potential's term, which round-off hides"] * bool(floor > BLIND)
    notes = [f"round-off hides errors below {floor:.0e} in the potential's term"]
    notes *= bool(tolerance < floor <= BLIND)
    error = max(defects.values())
    return Check(name, "pass", error, (), tuple(notes), tuple(hidden), eigenvalues)


def is_multiple(found: Doubles, wanted: Doubles) -> bool:
    """To within a tenth, as round-off is not."""
    unit = wanted / np.linalg.norm(wanted)
    return CLEARANCE * norm(found - np.vdot(unit, found) * unit) < norm(found)


def _blur(vectors: Doubles, entries: Entries, size: float) -> Doubles:
    """What a relative error of 1 in the matrix can do to the square of each vector."""
    unknowns = np.abs(entries.backward @ vectors)
    in_entries = np.sum(unknowns * (np.abs(entries.matrix) @ unknowns), axis=0)
    return np.asarray(in_entries + size * np.sum(vectors**2, axis=0))
