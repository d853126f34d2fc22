"""Writing snapshots from Python, by sampling an implementation's own basis functions."""

import os
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ddrcheck.checking.kits import component_spaces
from ddrcheck.checking.snapshots import contents, sample_points
from ddrcheck.checking.snapshots.models import FORMAT, MESH_FORMAT
from ddrcheck.checking.snapshots.storage import plain, write_snapshot
from ddrcheck.complexes import DEFAULT, REGISTRY, named
from ddrcheck.discrete.spaces import Block, Shape
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.runtime.errors import InputError, quoted

Functions = Iterable[Callable[..., Any]]


class _Builder:
    def as_dict(self) -> dict[str, Any]:
        """The snapshot, as JSON data."""
        return dict(plain(self._document()))

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save the snapshot, atomically."""
        write_snapshot(path, self._document())

    def _document(self) -> dict[str, Any]:
        raise NotImplementedError


class SnapshotBuilder(_Builder):
    """Add blocks in the order of your unknowns, then operators. `SnapshotBuilder(**request, …)`.

    A function on the cell is called as f(x, y), and one on an edge (i, j) as f(s), at the point
    (1 − s) x_i + s x_j. A symmetric tensor is [t11, t12, t22] or a 2 × 2 matrix.
    """

    def __init__(
        self,
        vertices: Iterable[Iterable[float]],
        edges: Iterable[Iterable[int]],
        degree: int,
        center: Iterable[float],
        *,
        implementation: str = "",
        complex: str = DEFAULT,
    ) -> None:
        polygon = Polygon(plain(list(vertices)), edges=plain(list(edges)))
        self._complex, self._degree = named(complex), degree
        on_edges = contents.edge_degree(self._complex, degree)
        self._implementation = implementation
        # Enough for interpolated fields of degree k + 2.
        self.cell_points = np.array(sample_points.cell_points(polygon, degree + 2), dtype=float)
        self.edge_points = np.array(sample_points.edge_points(on_edges))
        self._geometry = {
            "vertices": np.array(polygon.vertices, dtype=float),
            "edges": polygon.edges,
            "center": list(center),
            "cell_points": self.cell_points,
            "edge_points": self.edge_points,
        }
        self._spaces: dict[str, list[dict[str, Any]]] = {}
        self._operators: dict[str, Any] = {}
        self._version = contents.least_version(self._complex)

    def add_block(
        self,
        component: str,
        basis: Iterable[Any],
        *,
        edge: int | None = None,
        vertex: int | None = None,
    ) -> None:
        """The next unknowns of a space. At a vertex, `basis` holds values instead of functions."""
        if component not in (spaces := component_spaces(self._complex)):
            raise InputError(f"no component {quoted(component)}; there are {', '.join(spaces)}")
        space = spaces[component]
        if (entity := Block(component).entity) == "vertex":
            shape = self._complex.space[space].components(self._degree)[component]
            is_matrix = isinstance(shape, Shape) and shape.entries == 4
            values = [np.ravel(value) if is_matrix else _value(value) for value in basis]
        else:
            values = self._sampled(basis, on_edge=entity == "edge")
        if values:
            block = {"component": component, **_given(edge=edge, vertex=vertex), "basis": values}
            self._spaces.setdefault(space, []).append(block)

    def add_operator(
        self,
        name: str,
        matrix: Any,
        basis: Functions | None = None,
        *,
        edge: int | None = None,
        stabilisation: float | str | None = None,
        **material: float,
    ) -> None:
        """The rows are coefficients on `basis`, or else unknowns. The matrix may be sparse.

        Add an operator with values on edges once for each `edge`. A product may declare the factor
        on its `stabilisation`, or "any"; a_h needs `bending_modulus` and `poisson_ratio`.
        """
        keys = _weights(stabilisation, material)
        self._version = 2 if keys else self._version
        operator = {"matrix": _dense(matrix), **keys}
        on_edge = name in self._complex.operator and isinstance(
            contents.values(self._complex, name, self._degree), Shape
        )
        if basis is not None:
            operator["basis"] = self._sampled(basis, on_edge)
        if on_edge:
            self._operators.setdefault(name, []).append({"edge": edge, **operator})
        else:
            self._operators[name] = operator

    def add_interpolator(self, name: str, matrix: Any, fields: Functions, degree: int) -> None:
        """Column j holds the unknowns of field j, a polynomial of `degree` ≤ k + 2."""
        sampled = self._sampled(fields, on_edge=False)
        self._operators[name] = {"degree": degree, "fields": sampled, "matrix": _dense(matrix)}

    def _document(self) -> dict[str, Any]:
        complex = self._complex
        return {
            "format": FORMAT,
            "version": self._version,
            **({"complex": complex.name} if self._version > 1 else {}),
            "implementation": self._implementation,
            "degree": self._degree,
            **self._geometry,
            "spaces": {s: blocks for s, blocks in self._spaces.items() if s in complex.space},
            "operators": self._operators,
        }

    def _sampled(self, functions: Functions, on_edge: bool) -> list[Any]:
        places = (self.edge_points[:, None] if on_edge else self.cell_points).tolist()
        return [[_value(function(*place)) for place in places] for function in functions]


class MeshSnapshotBuilder(_Builder):
    """Add each cell with its global numbers, then what your code assembled and solved."""

    def __init__(self, *, implementation: str = "") -> None:
        self._implementation = implementation
        self._head: dict[str, Any] = {}
        self._data: dict[str, Any] = {"cells": [], "operators": {}}

    def add_cell(self, cell: SnapshotBuilder, **unknowns: Iterable[int]) -> None:
        """For each space named, the global number from 0 of each of the cell's unknowns.

        The cell's blocks are kept, and its local operators are not.
        """
        head = {"complex": cell._complex.name, "degree": cell._degree}
        if self._head not in ({}, head):
            raise InputError(f"this cell has {head}, but the first had {self._head}")
        for space in unknowns:
            if space not in cell._spaces:
                raise InputError(f"the cell has no block of {quoted(space)}: add its blocks first")
        self._head, spaces = head, {space: list(cell._spaces[space]) for space in unknowns}
        numbers = {space: list(given) for space, given in unknowns.items()}
        self._data["cells"].append(cell._geometry | {"spaces": spaces, "unknowns": numbers})

    def add_operator(
        self, name: str, matrix: Any, *, stabilisation: float | str | None = None, **material: float
    ) -> None:
        """A SciPy sparse matrix, an array, or the name of a Matrix Market file beside ours."""
        from scipy.sparse import coo_array

        content: dict[str, Any]
        if isinstance(matrix, str | os.PathLike):
            content = {"file": os.fspath(matrix)}
        else:
            sparse = coo_array(matrix if hasattr(matrix, "tocoo") else np.asarray(matrix, float))
            columns = sparse.row.tolist(), sparse.col.tolist(), sparse.data.astype(float).tolist()
            content = {"entries": list(zip(*columns, strict=True))}
        self._data["operators"][name] = content | _weights(stabilisation, material)

    def add_solution(self, exact: object, **values: Any) -> None:
        """The formula of u; the material and any `stabilisation`; and a vector for each space."""
        given = {key: np.ravel(v) if np.ndim(v) else v for key, v in _given(**values).items()}
        self._data["solution"] = {"exact": str(exact), **given}

    def _document(self) -> dict[str, Any]:
        if not self._head:
            raise InputError("a mesh snapshot needs at least one cell")
        kind = {"format": MESH_FORMAT, "version": 1}
        return kind | {"implementation": self._implementation} | self._head | self._data


def _given(**keys: Any) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if value is not None}


def _weights(stabilisation: float | str | None, material: dict[str, float]) -> dict[str, Any]:
    for key in material:
        if not any((s := named(name).scheme) and key in s.parameters for name in REGISTRY):
            raise InputError(f"{quoted(key)} is neither stabilisation nor a material's parameter")
    return _given(stabilisation=stabilisation, **material)


def _dense(matrix: Any) -> Any:
    return matrix.toarray() if hasattr(matrix, "toarray") else matrix


def _value(value: Any) -> Any:
    array = np.asarray(value, dtype=float)
    if array.shape != (2, 2):
        return array.squeeze()
    if abs(array[0, 1] - array[1, 0]) > 1e-12 * np.abs(array).max():
        raise InputError(f"the tensor {array.tolist()} is not symmetric")
    return array[[0, 0, 1], [0, 1, 1]]
