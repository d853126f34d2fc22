"""Writing snapshots from Python, by sampling an implementation's own basis functions."""

import math
import os
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence, Sized
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ddrcheck.checking.snapshots import contents, sample_points
from ddrcheck.checking.snapshots.models import FORMAT, MESH_FORMAT
from ddrcheck.checking.snapshots.storage import plain, write_snapshot
from ddrcheck.checking.snapshots.versions import CELL_CONVENTIONS, MESH_CONVENTIONS, convention_key
from ddrcheck.complexes import DEFAULT, REGISTRY, named
from ddrcheck.discrete.interface import DECLARED, Complex
from ddrcheck.discrete.spaces import Block, Shape
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.runtime.errors import InputError, quoted
from ddrcheck.runtime.limits import checked_integer

Functions = Iterable[Callable[..., ArrayLike]]
# An array, nested lists, or any sparse matrix with `toarray` and `tocoo`.
_Matrix: TypeAlias = Any
_Doubles = NDArray[np.float64]


class _Builder:
    def as_dict(self) -> dict[str, Any]:
        """The snapshot, as JSON data."""
        return dict(plain(self._document()))

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save the snapshot, atomically."""
        write_snapshot(path, self._document())

    def _document(self) -> dict[str, object]:
        raise NotImplementedError


class SnapshotBuilder(_Builder):
    """Add blocks in the order of your unknowns, then operators. `SnapshotBuilder(**request, …)`.

    A function on the cell is called as f(x, y), and one on an edge (i, j) as f(s), at the point
    (1 − s) x_i + s x_j. A symmetric tensor is [t11, t12, t22] or a 2 × 2 matrix. With
    `first_index=1`, the numbers of vertices, edges and unknowns count from 1.
    """

    def __init__(
        self,
        vertices: Iterable[Iterable[float]],
        edges: Iterable[Iterable[int]],
        degree: int,
        center: Iterable[float],
        *,
        implementation: str = "",
        complex: Complex | str = DEFAULT,
        first_index: int = 0,
    ) -> None:
        self._first, edges = checked_integer("first_index", first_index, 0, 1), plain(list(edges))
        polygon = Polygon(plain(list(vertices)), edges=_shifted(edges, -first_index))
        self._complex, self._degree = _known(complex), degree
        on_edges = contents.edge_degree(self._complex, degree)
        self._implementation = implementation
        points = sample_points.cell_points(polygon, contents.sampled_degree(self._complex, degree))
        self.cell_points = np.array(points, dtype=float)
        self.edge_points = np.array(sample_points.edge_points(on_edges))
        self._geometry = {
            "vertices": np.array(polygon.vertices, dtype=float),
            "edges": _shifted(polygon.edges, first_index),
            "center": _vector("center", list(center), 2),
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
        if component not in (spaces := contents.component_spaces(self._complex)):
            raise InputError(f"no component {quoted(component)}; there are {', '.join(spaces)}")
        space, component = spaces[component], component.rpartition(".")[2]
        values: Sequence[object]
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
        matrix: _Matrix,
        basis: Functions | None = None,
        *,
        edge: int | None = None,
        stabilisation: float | str | None = None,
        triangle: str | None = None,
        **material: float,
    ) -> None:
        """The rows are coefficients on `basis`, or else unknowns. The matrix may be sparse.

        Add an operator with values on edges once for each `edge`. A product may declare the factor
        on its `stabilisation`, or "any"; a_h needs `bending_modulus` and `poisson_ratio`. With
        `triangle`, only its "upper" or "lower" one is read.
        """
        keys = _weights(stabilisation, material) | _given(triangle=triangle)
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

    def add_interpolator(self, name: str, matrix: _Matrix, fields: Functions, degree: int) -> None:
        """Column j holds the unknowns of field j, a polynomial of `degree` ≤ k + 2."""
        sampled = self._sampled(fields, on_edge=False)
        self._operators[name] = {"degree": degree, "fields": sampled, "matrix": _dense(matrix)}

    def _document(self) -> dict[str, object]:
        complex = self._complex
        for name, given in self._operators.items():
            for part in given if isinstance(given, list) else [given]:
                _check_shape(name, _shape(name, part["matrix"]), self._expected(name, part))
        declared = _given(first_index=self._first or None)
        is_newest = convention_key(declared | {"operators": self._operators})
        version = CELL_CONVENTIONS if is_newest else self._version
        return {
            "format": FORMAT,
            "version": version,
            **({"complex": complex.name} if version > 1 else {}),
            **declared,
            "implementation": self._implementation,
            "degree": self._degree,
            **self._geometry,
            "spaces": {s: blocks for s, blocks in self._spaces.items() if s in complex.space},
            "operators": self._operators,
        }

    def _count(self, space: str) -> int:
        if space not in self._spaces:
            raise InputError(f"the cell has no block of {quoted(space)}: add its blocks first")
        return sum(len(block["basis"]) for block in self._spaces[space])

    def _expected(self, name: str, part: Mapping[str, Sized]) -> tuple[int, int]:
        """The shape of an operator's matrix."""
        rows, columns = _sides(self._complex, name)
        return (
            self._count(rows) if rows else len(part.get("basis", ())),
            self._count(columns) if columns else len(part.get("fields", ())),
        )

    def _sampled(self, functions: Functions, on_edge: bool) -> list[list[_Doubles]]:
        places = (self.edge_points[:, None] if on_edge else self.cell_points).tolist()
        return [[_value(function(*place)) for place in places] for function in functions]


class MeshSnapshotBuilder(_Builder):
    """Add each cell with its global numbers, then what your code assembled and solved."""

    def __init__(self, *, implementation: str = "") -> None:
        self._implementation = implementation
        self._head: dict[str, object] = {}
        self._data: dict[str, Any] = {"cells": [], "operators": {}}
        # Of the matrices. They are checked on writing, since more cells may follow.
        self._shapes: dict[str, tuple[int, ...]] = {}
        self._sizes: Counter[str] = Counter()

    def add_cell(self, cell: SnapshotBuilder, **unknowns: Iterable[int]) -> None:
        """For each space named, the global number of each of the cell's unknowns.

        The cell's blocks are kept, and its local operators are not.
        """
        head = {"complex": cell._complex.name, "degree": cell._degree}
        head |= _given(first_index=cell._first or None)
        if self._head not in ({}, head):
            raise InputError(f"this cell has {head}, but the first had {self._head}")
        numbers = {
            space: _vector(f"the unknowns of {space}", list(given), cell._count(space))
            for space, given in unknowns.items()
        }
        self._complex, self._first = cell._complex, cell._first
        self._head, spaces = head, {space: list(cell._spaces[space]) for space in unknowns}
        self._sizes |= Counter({s: max(listed) + 1 - cell._first for s, listed in numbers.items()})
        self._data["cells"].append(cell._geometry | {"spaces": spaces, "unknowns": numbers})

    def add_operator(
        self,
        name: str,
        matrix: _Matrix,
        *,
        stabilisation: float | str | None = None,
        triangle: str | None = None,
        **material: float,
    ) -> None:
        """A SciPy sparse matrix, an array, or the name of a Matrix Market file beside ours."""
        keys = _weights(stabilisation, material) | _given(triangle=triangle)
        self._data["operators"][name] = self._assembled(name, matrix) | keys

    def add_system(
        self,
        matrix: _Matrix,
        right_hand_side: Iterable[float],
        rows: Mapping[str, Iterable[int]],
        *,
        exact: object,
        **keys: object,
    ) -> None:
        """The linear system that your code solves, with the keys of a solution.

        For each space, `rows` gives each unknown's place in it, or −1 if it is condensed away.
        It may also declare `row_signs` and `triangle`.
        """
        given = {"rows": {space: list(listed) for space, listed in rows.items()}}
        vector = {"right_hand_side": list(right_hand_side), "exact": str(exact)}
        self._data["system"] = self._assembled("system", matrix) | given | vector | _given(**keys)

    def add_solution(self, exact: object, **values: object) -> None:
        """The formula of u; the material, any `stabilisation` and `sigma_sign`; and the vectors."""
        self._data["solution"] = {"exact": str(exact), **_given(**values)}

    def _assembled(self, name: str, matrix: _Matrix) -> dict[str, object]:
        from scipy.sparse import coo_array

        if isinstance(matrix, str | os.PathLike):
            self._shapes.pop(name, None)
            return {"file": os.fspath(matrix)}
        if len(shape := _shape(name, matrix)) != 2:
            raise InputError(f"{name}: expected a matrix, not an array of shape {shape}")
        self._shapes[name] = shape
        sparse = coo_array(matrix if hasattr(matrix, "tocoo") else np.asarray(matrix, float))
        columns = sparse.row.tolist(), sparse.col.tolist(), sparse.data.astype(float).tolist()
        return {"entries": list(zip(*columns, strict=True))}

    def _document(self) -> dict[str, object]:
        if not self._head:
            raise InputError("a mesh snapshot needs at least one cell")
        data = self._data | {"operators": {n: self._operator(n) for n in self._data["operators"]}}
        if solution := data.get("solution"):
            spaces = [space for space in self._sizes if space in solution]
            data["solution"] = solution | {
                s: _vector(s, solution[s], self._sizes[s]) for s in spaces
            }
        if "system" in data:
            data["system"] = self._system(data["system"])
        version = MESH_CONVENTIONS if convention_key(self._head | data) else 1
        kind = {"format": MESH_FORMAT, "version": version}
        return kind | {"implementation": self._implementation} | self._head | data

    def _operator(self, name: str) -> dict[str, object]:
        if name not in (known := contents.mesh_operators(self._complex)):
            raise InputError(f"no assembled operator {quoted(name)}; there are {', '.join(known)}")
        shape = [self._sizes[space] for space in contents.sides(self._complex, name)]
        return self._placed(name, self._data["operators"][name], shape)

    def _system(self, given: dict[str, Any]) -> dict[str, object]:
        listed = {s: _vector(s, rows, self._sizes[s]) for s, rows in given["rows"].items()}
        rows = {
            space: [None if row is None or row < self._first else row for row in each]
            for space, each in listed.items()
        }
        count = sum(row is not None for each in rows.values() for row in each)
        right = _vector("the right-hand side", given["right_hand_side"], count)
        return self._placed("system", given, (count, count)) | {
            "rows": rows,
            "right_hand_side": right,
        }

    def _placed(self, name: str, given: dict[str, Any], shape: Sequence[int]) -> dict[str, object]:
        """With its shape checked, and its entries numbered as the unknowns are."""
        if "file" in given:
            return given
        _check_shape(name, self._shapes[name], shape)
        first = self._first
        return given | {"entries": [(i + first, j + first, x) for i, j, x in given["entries"]]}


def _known(complex: Complex | str) -> Complex:
    """A request names its complex, and must never make us run a file."""
    if isinstance(complex, Complex):
        return complex
    return named(complex, None if complex in REGISTRY else DECLARED.get(str(complex)))


def _sides(complex: Complex, name: str) -> tuple[str, str]:
    if name not in (known := contents.matrix_spaces(complex)):
        raise InputError(f"no operator {quoted(name)}; there are {', '.join(known)}")
    return known[name]


def _shape(name: str, array: _Matrix) -> tuple[int, ...]:
    try:
        return tuple(np.shape(array))
    except ValueError:
        raise InputError(f"{name}: its rows are not all of one length") from None


def _check_shape(name: str, found: Sequence[int], expected: Sequence[int]) -> None:
    if tuple(found) != tuple(expected):
        sizes = (" by ".join(map(str, shape)) for shape in (expected, found or [1]))
        raise InputError(f"{name}: " + "expected a matrix of {}, not {}".format(*sizes))


def _vector(name: str, values: _Matrix, count: int) -> list[float]:
    """It may be a row or a column."""
    if not math.prod(shape := _shape(name, values) or (1,)) == max(shape) == count:
        raise InputError(
            f"{name}: expected a vector of {count}, not {' by '.join(map(str, shape))}"
        )
    return list(np.ravel(values).tolist())


def _shifted(edges: Sequence[Sequence[int]], step: int) -> Sequence[Sequence[int]]:
    return [[end + step for end in edge] for edge in edges] if step else edges


def _given(**keys: object) -> dict[str, object]:
    return {key: value for key, value in keys.items() if value is not None}


def _weights(stabilisation: float | str | None, material: dict[str, float]) -> dict[str, object]:
    for key in material:
        complexes = [*map(named, REGISTRY), *DECLARED.values()]
        if not any(each.scheme and key in each.scheme.parameters for each in complexes):
            raise InputError(f"{quoted(key)} is neither stabilisation nor a material's parameter")
    return _given(stabilisation=stabilisation, **material)


def _dense(matrix: _Matrix) -> object:
    return matrix.toarray() if hasattr(matrix, "toarray") else matrix


def _value(value: ArrayLike) -> _Doubles:
    array = np.asarray(value, dtype=float)
    if array.shape != (2, 2):
        if array.squeeze().ndim > 1:
            raise InputError(
                f"a value is a number, a vector or a 2 by 2 matrix, not {quoted(value)}"
            )
        return array.squeeze()
    if abs(array[0, 1] - array[1, 0]) > 1e-12 * np.abs(array).max():
        raise InputError(f"the tensor {array.tolist()} is not symmetric")
    return array[[0, 0, 1], [0, 1, 1]]
