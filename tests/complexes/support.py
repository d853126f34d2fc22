"""The polygon on which faults are planted, and each complex's list of them."""

from importlib import import_module

import numpy as np

from ddrcheck import Polygon
from ddrcheck.complexes import named
from ddrcheck.discrete.local_complex import LocalComplex
from ddrcheck.verification.claims.listing import claims_of
from tests.complexes.transcription_calculus import Region, monomials, x, y

# Non-convex, with edges in both directions and x_T away from the origin and the centroid.
POLYGON = Polygon(
    [(0, 0), (4, 1), (5, 4), (2, 2), (-1, 3)],
    edges=[(0, 1), (2, 1), (2, 3), (4, 3), (4, 0)],
    center=(2, 1),
)


def faults(name):
    """Its FAULTS are name: (function, its text, the faulty text, a claim that must fail)."""
    return import_module(f"tests.complexes.{name}.faults")


def judged(name, claim, k, polygon=POLYGON, as_printed=False):
    complex = named(name)
    return claims_of(complex)[claim](LocalComplex(complex, polygon, k, as_printed))


def gram(polygon, degree):
    """∫_T of products of the monomials in x − x_T, by the transcription's integrals."""
    cell = Region(polygon.vertices, polygon.edges, polygon.center)
    shift = {x: x - cell.center[0], y: y - cell.center[1]}
    basis = [q.xreplace(shift).expand() for q in monomials(degree)]
    return np.array([[float(cell.inner(p, q)) for p in basis] for q in basis])
