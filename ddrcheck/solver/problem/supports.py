"""How each edge of the boundary is held."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ddrcheck.geometry.mesh import Mesh
from ddrcheck.runtime.errors import InputError, located, quoted
from ddrcheck.solver.domain.tiling import Tiling
from ddrcheck.solver.element.arrays import Floats, Indices, Mask, cross, lengths

KINDS = ("clamped", "simple", "free")
CLAMPED, SIMPLE, FREE = range(3)
# Edges whose directions differ by less than one degree lie along one straight side.
STRAIGHT = math.sin(math.radians(1))
_MOST_NAMES = 20


@dataclass(frozen=True)
class Support:
    """KIND[:WHERE]."""

    label: str
    kind: int
    where: str

    @classmethod
    def parsed(cls, given: object) -> "Support":
        label = f"support {quoted(given)}"
        kind, colon, where = (part.strip() for part in str(given).partition(":"))
        if not isinstance(given, str) or kind.lower() not in KINDS or (colon and not where):
            raise InputError(f"{label}: expected KIND or KIND:WHERE, with KIND {', '.join(KINDS)}")
        return cls(label, KINDS.index(kind.lower()), where)


class Boundary:
    """The edges that have one cell, each run counter-clockwise round it, and their supports."""

    def __init__(self, mesh: Mesh, tiling: Tiling, supports: Sequence[Support]) -> None:
        self.mesh, batches = mesh, tiling.batches
        edges = np.concatenate([batch.edges.ravel() for batch in batches])
        cells = np.concatenate([np.repeat(b.cells, b.edges.shape[1]) for b in batches])
        vertices = np.concatenate([_ends(batch.vertices) for batch in batches])
        outer = np.bincount(edges)[edges] == 1
        self.edges: Indices = edges[outer]
        self.vertices: Indices = vertices[outer]
        self.ends: Floats = mesh.coordinates[self.vertices]
        spans = self.ends[:, 1] - self.ends[:, 0]
        self.tangents: Floats = spans / lengths(spans)[:, None]

        self._widths, self._tolerances = (
            tiling.widths[cells[outer]],
            tiling.tolerances[cells[outer]],
        )
        self.kinds: Indices = np.full(len(self.edges), CLAMPED)
        for support in supports:
            with located(support.label):
                self.kinds[self._selected(support.where)] = support.kind
        if (self.kinds != CLAMPED).any():
            self._check_held(_pieces(cells, edges), cells[outer])

    def _selected(self, where: str) -> Mask:
        if not where:
            return np.ones(len(self.edges), bool)
        if (name := where if where in self.mesh.curves else where.strip("\"'")) in self.mesh.curves:
            return self._on_curve(name)
        from ddrcheck.solver.problem.regions import Region, is_condition

        if not is_condition(where):
            names = ", ".join(map(quoted, list(self.mesh.curves)[:_MOST_NAMES])) or "none"
            raise InputError(
                f"{quoted(where)} is not a condition such as y=1 or x<0.5, nor one of the mesh's"
                f" physical curves: {names}{', …' * (len(self.mesh.curves) > _MOST_NAMES)}"
            )
        chosen = Region(where).holds(self.ends, self._tolerances)
        if not chosen.any():
            (left, bottom), (right, top) = self.ends.min(axis=(0, 1)), self.ends.max(axis=(0, 1))
            raise InputError(
                "it matches no whole edge of the boundary, which spans"
                f" {left:g} ≤ x ≤ {right:g} and {bottom:g} ≤ y ≤ {top:g}"
            )
        return chosen

    def _on_curve(self, name: str) -> Mask:
        """By the middles of the edges, which welding may have moved a little."""
        from scipy.spatial import KDTree

        middles = np.array(self.mesh.curves[name], dtype=float).mean(axis=1)
        middles = middles[np.isfinite(middles).all(axis=1)]
        chosen = KDTree(middles).query(self.ends.mean(axis=1))[0] < self._widths / 4
        if not chosen.any():
            raise InputError("this physical curve has no edge on the boundary")
        return np.asarray(chosen)

    def _check_held(self, pieces: Indices, cells: Indices) -> None:
        """No piece may have a rigid motion a + bx + cy that its own supports allow."""
        for piece in np.setdiff1d(pieces, pieces[cells[self.kinds == CLAMPED]]):
            own = pieces[cells] == piece
            if not (simple := own & (self.kinds == SIMPLE)).any():
                cause = "all its edges are free"
            elif _is_hinge(self.ends[simple], self.tangents[simple], self.ends[own]):
                cause = "it can turn about the one line on which it rests"
            else:
                continue
            number = self.mesh.cell_numbers[cells[own].min()]
            what = f"the piece of the plate with cell {number}" if pieces.any() else "the plate"
            raise InputError(
                f"{what} is not held: {cause}; clamp an edge, or support two that are not in line"
            )


def _ends(vertices: Indices) -> Indices:
    return np.stack([vertices, np.roll(vertices, -1, axis=1)], axis=-1).reshape(-1, 2)


def _pieces(cells: Indices, edges: Indices) -> Indices:
    """A label for each cell, which it shares with those that it reaches across edges."""
    incidence = sparse.csr_array((np.ones(len(cells)), (cells, edges)))
    labels = connected_components(sparse.csr_matrix(incidence @ incidence.T), directed=False)[1]
    return labels.astype(np.intp)


def _is_hinge(ends: Floats, tangents: Floats, outline: Floats) -> bool:
    """Whether the edges are parallel, and in line when measured against the width of the piece."""
    centered = ends.reshape(-1, 2) - ends.mean(axis=(0, 1))
    along, across = np.linalg.svd(centered, full_matrices=False)[2]
    in_line = np.ptp(centered @ across) < STRAIGHT * np.ptp(outline @ across)
    return bool(in_line and np.abs(cross(tangents, along)).max() < STRAIGHT)
