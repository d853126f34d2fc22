"""MATLAB files with `node` and `elem`, or `p` and `t`. Indices count from 1."""

import io
import re
import warnings
from collections import Counter
from contextlib import suppress
from itertools import groupby, product

import numpy as np
from numpy.typing import NDArray
from scipy.io import loadmat, whosmat

from ddrcheck.formats.meshes.higher_order import ElementKind
from ddrcheck.formats.meshes.listing import Listing
from ddrcheck.geometry.predicates import sides
from ddrcheck.runtime.errors import InputError
from ddrcheck.runtime.limits import check_cell_count

_Array = NDArray[np.generic]

# PolyMesher's and mVEM's names come first, then those of DistMesh and the PDE Toolbox.
_PAIRS = *product(("node", "nodes"), ("elem", "element", "elements")), ("p", "t")
_OTHER_FORMATS = {
    rb"\s*[#%] (?:Created by Octave|name:)": "Octave's text format",
    rb"Octave-1-": "Octave's binary format",
    rb"\x89HDF|MATLAB 7\.3": "the HDF5 format of version 7.3",
}


def parse_matlab(data: bytes) -> Listing:
    """`elem` is a cell array of rows, or a matrix whose short rows end in 0 or NaN.

    Either matrix may be transposed.
    """
    nodes, elements, name = _mesh_variables(data)
    if nodes.dtype.kind not in "fiu" or nodes.ndim != 2 or not {2, 3} & set(nodes.shape):
        raise InputError(f"the nodes must be a real matrix with 2 or 3 columns, not {nodes.shape}")
    by_columns = nodes.shape[1] not in (2, 3) or len(nodes) == 2
    listing, shape = Listing(), ElementKind.POLYGON
    if elements.dtype.kind in "fiu" and elements.ndim == 2:
        elements = _by_rows(elements.T if by_columns else elements)
        check_cell_count(len(elements))
        if name == "t" and _ends_with_subdomains(elements, by_columns):
            elements = elements[:, :-1]
            listing.notes.append("read the last entry of each triangle in t as its subdomain")
        if name == "t" and by_columns and elements.shape[1] == 6:
            shape = ElementKind.TRIANGLE
    rows = elements.ravel() if elements.dtype == object else elements
    check_cell_count(len(rows))
    listing.add_points((nodes.T if by_columns else nodes).tolist(), first=1)
    for number, row in enumerate(rows, 1):
        listing.add(number, shape, _cell(row, number))
    return listing


def _mesh_variables(data: bytes) -> tuple[_Array, _Array, str]:
    """The nodes, the elements and their name. No other variable of a workspace is loaded."""
    for signature, described in _OTHER_FORMATS.items():
        if re.match(signature, data):
            raise InputError(f"the file is in {described}; save it again with -v7")
    wanted = {name for pair in _PAIRS for name in pair}
    cases = ["".join(c) for name in wanted for c in product(*zip(name, name.upper(), strict=True))]
    try:
        with warnings.catch_warnings(action="error"):
            loaded = loadmat(io.BytesIO(data), variable_names=cases)  # type: ignore[arg-type]
    except Exception as error:  # SciPy has no single error for a damaged file.
        raise InputError(f"the file is truncated, or is not a MAT-file ({error})") from None
    # In this order, p wins over P.
    variables = {name.lower(): np.asarray(loaded[name]) for name in sorted(loaded)}
    for nodes, elements in _PAIRS:
        if nodes in variables and elements in variables:
            return variables[nodes], variables[elements], elements
    missing = "elem" if {"node", "nodes"} & set(variables) else "node, nor both p and t"
    held = ""
    # SciPy cannot list a workspace that holds objects.
    with suppress(Exception):
        listed = whosmat(io.BytesIO(data))  # type: ignore[arg-type]
        names = [ascii(name) for name, _, _ in listed]
        held = f"; the file has {', '.join(names[:20]) or 'none'}"
    raise InputError(f"there is no variable called {missing}{held}")


def _by_rows(elements: _Array) -> _Array:
    """Transposed if its rows cannot be cells: they are too short, or come back to a vertex."""
    count, width = elements.shape
    if width > max(count, 3) and count >= 3:
        for row in elements.tolist():
            corners = [vertex for vertex, _ in groupby(row) if vertex > 0]
            if len(set(corners)) < len(corners) - (corners[:1] == corners[-1:]):
                return elements.T
    return elements.T if width < 3 <= count else elements


def _ends_with_subdomains(elements: _Array, by_columns: bool) -> bool:
    """The PDE Toolbox puts a subdomain after the 3 or 6 nodes of each triangle.

    Read as a quadrilateral, such a row would repeat its second vertex, or have another row's side
    for a diagonal.
    """
    if elements.shape[1] != 4:
        return by_columns and elements.shape[1] == 7
    rows = elements.tolist()
    uses = Counter(frozenset(side) for row in rows for side in sides(row[:3]))
    return any(
        d == b or uses[frozenset((a, c))] > 1 for a, b, c, d in rows if d > 0 and d not in (a, c)
    )


def _cell(row: _Array, number: int) -> list[int]:
    if np.asarray(row).dtype.kind not in "fiu":
        raise InputError(f"cell {number}: expected a row of vertex numbers")
    indices = np.ravel(row).astype(float).tolist()
    while indices[3:] and (indices[-1] == 0 or np.isnan(indices[-1])):
        indices.pop()
    if not all(index.is_integer() for index in indices):
        raise InputError(f"cell {number}: its vertex numbers are not whole")
    return [int(index) - 1 for index in indices]
