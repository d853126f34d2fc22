"""MATLAB files with `node` and `elem`, as PolyMesher and mVEM save them. Indices count from 1."""

import io
import warnings
from typing import Any

import numpy as np
from scipy.io import loadmat

from ddrcheck.formats.meshes.listing import Listing
from ddrcheck.runtime.errors import InputError
from ddrcheck.runtime.limits import check_cell_count

_NODES, _ELEMENTS = ("node", "nodes"), ("elem", "element", "elements")


def parse_matlab(data: bytes) -> Listing:
    """`elem` is a cell array of rows, or a matrix whose short rows end in 0 or NaN."""
    try:
        with warnings.catch_warnings(action="error"):
            variables = loadmat(io.BytesIO(data))  # type: ignore[arg-type]
    except NotImplementedError:
        raise InputError("this is a MAT-file of version 7.3; save it again with -v7") from None
    except Exception as error:  # SciPy has no single error for a damaged file.
        raise InputError(f"the file is truncated, or is not a MAT-file ({error})") from None
    nodes, elements = (_variable(variables, names) for names in (_NODES, _ELEMENTS))
    if nodes.dtype.kind not in "fiu" or nodes.ndim != 2 or nodes.shape[1] not in (2, 3):
        raise InputError(f"node must be a real matrix with 2 or 3 columns, not {nodes.shape}")
    rows = elements.ravel() if elements.dtype == object else elements
    check_cell_count(len(rows))
    cells = [_cell(row, number) for number, row in enumerate(rows, 1)]
    return Listing.of_polygons(nodes.tolist(), list(cells), first=1)


def _variable(variables: dict[str, Any], names: tuple[str, ...]) -> Any:
    for name, value in variables.items():
        if name.lower() in names:
            return np.asarray(value)
    found = ", ".join(ascii(name) for name in variables if not name.startswith("__"))
    raise InputError(f"there is no variable called {names[0]}; the file has {found or 'none'}")


def _cell(row: Any, number: int) -> list[int]:
    if np.asarray(row).dtype.kind not in "fiu":
        raise InputError(f"cell {number}: expected a row of vertex numbers")
    indices = np.ravel(row).astype(float).tolist()
    while indices[3:] and (indices[-1] == 0 or np.isnan(indices[-1])):
        indices.pop()
    if not all(index.is_integer() for index in indices):
        raise InputError(f"cell {number}: its vertex numbers are not whole")
    return [int(index) - 1 for index in indices]
