"""The language in which a complex is written down. `docs/define.md` describes it."""

from ddrcheck.define.calculus import curl, div, dot, dt, dx, dy, grad, hess, identity, rot, sym
from ddrcheck.define.declaring import declare, variant
from ddrcheck.define.degrees import Degree, k
from ddrcheck.define.factors import x, y
from ddrcheck.define.fields import Equations, Field, matrix, symmetric, vector
from ddrcheck.define.integrals import Integral, Squares
from ddrcheck.define.operators import (
    Components,
    cell_operator,
    edge_operator,
    space_operator,
    stabilises,
)
from ddrcheck.define.places import Cell, Edge, Vertex
from ddrcheck.define.polynomials import Polynomials, matrices, scalars, tensors, vectors
from ddrcheck.define.schemes import mixed_scheme
from ddrcheck.define.statements import every, image, interpolate
from ddrcheck.define.unknowns import Space, at_vertices, on_cell, on_edges
from ddrcheck.discrete.interface import Complex

__all__ = [
    "Cell",
    "Complex",
    "Components",
    "Degree",
    "Edge",
    "Equations",
    "Field",
    "Integral",
    "Polynomials",
    "Space",
    "Squares",
    "Vertex",
    "at_vertices",
    "cell_operator",
    "curl",
    "declare",
    "div",
    "dot",
    "dt",
    "dx",
    "dy",
    "edge_operator",
    "every",
    "grad",
    "hess",
    "identity",
    "image",
    "interpolate",
    "k",
    "matrices",
    "matrix",
    "mixed_scheme",
    "on_cell",
    "on_edges",
    "rot",
    "scalars",
    "space_operator",
    "stabilises",
    "sym",
    "symmetric",
    "tensors",
    "variant",
    "vector",
    "vectors",
    "x",
    "y",
]
