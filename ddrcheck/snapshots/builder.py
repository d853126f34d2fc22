"""Writing a snapshot from Python, by sampling an implementation's own basis functions."""

import os
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ddrcheck.complexes import named
from ddrcheck.discrete.spaces import Block
from ddrcheck.errors import InputError, quoted
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.snapshots import sample_points
from ddrcheck.snapshots.models import FORMAT, VERSION
from ddrcheck.snapshots.storage import plain, write_snapshot

Functions = Iterable[Callable[..., Any]]

_SPACE_OF = {name: space.name for space in named().spaces for name in space.headings}


class SnapshotBuilder:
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
    ) -> None:
        polygon = Polygon(plain(list(vertices)), edges=plain(list(edges)))
        # Enough for interpolated fields of degree k + 2.
        self.cell_points = np.array(sample_points.cell_points(polygon, degree + 2), dtype=float)
        self.edge_points = np.array(sample_points.edge_points(degree - 1))
        self._data: dict[str, Any] = {
            "format": FORMAT,
            "version": VERSION,
            "implementation": implementation,
            "degree": degree,
            "vertices": np.array(polygon.vertices, dtype=float),
            "edges": polygon.edges,
            "center": list(center),
            "cell_points": self.cell_points,
            "edge_points": self.edge_points,
            "spaces": {},
            "operators": {},
        }

    def add_block(
        self,
        component: str,
        basis: Iterable[Any],
        *,
        edge: int | None = None,
        vertex: int | None = None,
    ) -> None:
        """The next unknowns of Σ or V. At a vertex, `basis` holds values instead of functions."""
        if component not in _SPACE_OF:
            raise InputError(f"no component {quoted(component)}; there are {', '.join(_SPACE_OF)}")
        entity, is_gradient = Block(component).entity, component == "vertex_gradient"
        if entity == "vertex":
            values = [np.ravel(value) if is_gradient else _value(value) for value in basis]
        else:
            values = self._sampled(basis, on_edge=entity == "edge")
        place = {key: n for key, n in (("edge", edge), ("vertex", vertex)) if n is not None}
        if values:
            block = {"component": component, **place, "basis": values}
            self._data["spaces"].setdefault(_SPACE_OF[component], []).append(block)

    def add_operator(
        self, name: str, matrix: Any, basis: Functions | None = None, *, edge: int | None = None
    ) -> None:
        """The rows are coefficients on `basis`; `sym_curl` and `l2_product` have none.

        Add `edge_potential` once for each `edge`.
        """
        operator = {"matrix": matrix}
        if basis is not None:
            operator["basis"] = self._sampled(basis, on_edge=name == "edge_potential")
        if name == "edge_potential":
            self._data["operators"].setdefault(name, []).append({"edge": edge, **operator})
        else:
            self._data["operators"][name] = operator

    def add_interpolator(self, name: str, matrix: Any, fields: Functions, degree: int) -> None:
        """Column j holds the unknowns of field j, a polynomial of `degree` ≤ k + 2."""
        sampled = self._sampled(fields, on_edge=False)
        self._data["operators"][name] = {"degree": degree, "fields": sampled, "matrix": matrix}

    def as_dict(self) -> dict[str, Any]:
        """The snapshot, as JSON data."""
        return dict(plain(self._data))

    def write(self, path: str | os.PathLike[str]) -> None:
        """Save the snapshot, atomically."""
        write_snapshot(path, self._data)

    def _sampled(self, functions: Functions, on_edge: bool) -> list[Any]:
        places = (self.edge_points[:, None] if on_edge else self.cell_points).tolist()
        return [[_value(function(*place)) for place in places] for function in functions]


def _value(value: Any) -> Any:
    array = np.asarray(value, dtype=float)
    if array.shape != (2, 2):
        return array.squeeze()
    if abs(array[0, 1] - array[1, 0]) > 1e-12 * np.abs(array).max():
        raise InputError(f"the tensor {array.tolist()} is not symmetric")
    return array[[0, 0, 1], [0, 1, 1]]
