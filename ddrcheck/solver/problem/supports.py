"""How each edge of the boundary is held."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ddrcheck.geometry.mesh import Mesh
from ddrcheck.geometry.mesh.places import point_text, whereabouts
from ddrcheck.runtime.errors import InputError, located, quoted
from ddrcheck.solver.domain.tiling import Tiling
from ddrcheck.solver.element.arrays import Floats, Indices, Mask, cross, lengths
from ddrcheck.solver.problem.regions import Region
from ddrcheck.solver.problem.selectors import Segments

KINDS = ("clamped", "simple", "free", "symmetry")
CLAMPED, SIMPLE, FREE, SYMMETRY = range(4)
# Edges whose directions differ by less than one degree lie along one straight side.
STRAIGHT = math.sin(math.radians(1))
# An edge nearly meets a condition within this many tolerances, and this share of its length.
_NEAR_TOLERANCES, _NEAR_SHARE = 30, 0.05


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


@dataclass(frozen=True)
class AppliedSupport:
    """The number and total length of the edges that a support holds, after later ones took theirs.

    `where` is empty for a support of the whole boundary, and None for the edges that none selects.
    """

    kind: str
    where: str | None
    edges: int
    length: float

    def __str__(self) -> str:
        where = {None: " (the default)", "": ""}.get(self.where, f":{self.where}")
        edges = f"{self.edges} edge{'s' * (self.edges != 1)}"
        return f"{self.kind}{where} on {edges}, length {self.length:.7g}"


class Boundary:
    """The edges that have one cell, each run counter-clockwise round it, and their supports.

    `warnings` tells of all that the supports ask for and do not get.
    """

    def __init__(self, mesh: Mesh, tiling: Tiling, supports: Sequence[Support]) -> None:
        self.mesh, batches = mesh, tiling.batches
        edges = np.concatenate([batch.edges.ravel() for batch in batches])
        cells = np.concatenate([np.repeat(b.cells, b.edges.shape[1]) for b in batches])
        vertices = np.concatenate([_ends(batch.vertices) for batch in batches])
        outer = np.bincount(edges)[edges] == 1
        inner = ~outer & (vertices[:, 0] < vertices[:, 1])
        self.edges: Indices = edges[outer]
        self.vertices: Indices = vertices[outer]
        self.ends: Floats = mesh.coordinates[self.vertices]
        spans = self.ends[:, 1] - self.ends[:, 0]
        self.tangents: Floats = spans / lengths(spans)[:, None]

        self._outer = Segments(self.ends, tiling.tolerances[cells[outer]])
        self._inner = Segments(mesh.coordinates[vertices[inner]], tiling.tolerances[cells[inner]])

        # The support that has the last word on each edge; −1 is the default.
        self._owners = np.full(len(self.edges), -1)
        choices = []
        for index, support in enumerate(supports):
            with located(support.label):
                choices.append(self._selected(support.where))
            self._owners[choices[-1][1]] = index
        self.kinds: Indices = np.array([*(s.kind for s in supports), CLAMPED])[self._owners]
        self.is_held: Mask = np.isin(self.kinds, (CLAMPED, SIMPLE))
        if (self.kinds != CLAMPED).any():
            self._check_held(_pieces(cells, edges), cells[outer])

        self.applied = [
            AppliedSupport(KINDS[kind], where, int(own.sum()), float(lengths(spans[own]).sum()))
            for index, (kind, where) in enumerate(
                [(CLAMPED, None), *((s.kind, s.where) for s in supports)], -1
            )
            if (own := self._owners == index).any() or index >= 0
        ]
        self.warnings = [
            f"{supports[index].label} {shortfall}"
            for index, (region, chosen) in enumerate(choices)
            for shortfall in self._shortfalls(supports, index, region, chosen)
        ]

    def _selected(self, where: str) -> tuple[Region | None, Mask]:
        if not where:
            return None, np.ones(len(self.edges), bool)
        region = Region(where, self.mesh.curves)
        return region, region.select(self._outer)

    def _shortfalls(
        self, supports: Sequence[Support], index: int, region: Region | None, chosen: Mask
    ) -> Iterator[str]:
        kind = supports[index].kind
        # A support of the whole boundary is a default, which others may well leave unused.
        is_default = not region and all(later.where for later in supports[index + 1 :])
        if not is_default and not (self.kinds[chosen] == kind).any():
            yield "has no effect: later supports override it on all its edges"
        if not region:
            return
        missed = (self._owners < index) & (self.kinds != kind)
        if (cut := missed & region.holds_in_part(self._outer)).any():
            stops = np.intersect1d(self.vertices[cut], self.vertices[chosen])[:4]
            at = " and ".join(map(point_text, self.mesh.coordinates[stops]))
            yield (
                f"takes whole edges only, so it {f'ends at {at} and ' * bool(at)}leaves out its"
                f" part of the boundary {whereabouts(self.ends[cut])}; put a vertex where it ends"
            )
        spans = lengths(self.ends[:, 1] - self.ends[:, 0])
        slack = np.minimum(_NEAR_TOLERANCES * self._outer.tolerances, _NEAR_SHARE * spans)
        if (near := missed & ~cut & region.holds(Segments(self.ends, slack))).any():
            yield (
                f"leaves out the boundary {whereabouts(self.ends[near])}, which misses it only"
                " narrowly; if the coordinates are rounded, select it by inequalities"
            )
        if kind != FREE and (inside := region.runs_through(self._inner)).any():
            middle = self._inner.ends[inside][inside.sum() // 2].mean(axis=0)
            yield (
                f"also runs inside the plate, near {point_text(middle)}, where it holds nothing:"
                " only the boundary can be supported"
            )

    def _check_held(self, pieces: Indices, cells: Indices) -> None:
        """No piece may have a rigid motion a + bx + cy that its own supports allow."""
        for piece in np.setdiff1d(pieces, pieces[cells[self.kinds == CLAMPED]]):
            own = pieces[cells] == piece
            simple, mirrors = (own & (self.kinds == kind) for kind in (SIMPLE, SYMMETRY))
            if not simple.any():
                cause = "all its edges are free" + " or lines of symmetry" * bool(mirrors.any())
            elif _is_hinge(self.ends[simple], self.ends[own], self.tangents[mirrors]):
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


def _is_hinge(ends: Floats, outline: Floats, mirrors: Floats) -> bool:
    """Whether the edges are parallel, and in line when measured against the width of the piece.

    A line of symmetry, given by its tangent, stops the turn unless it is square to the hinge.
    """
    centered, spans = ends.reshape(-1, 2) - ends.mean(axis=(0, 1)), ends[:, 1] - ends[:, 0]
    along, across = np.linalg.svd(centered, full_matrices=False)[2]
    in_line = np.ptp(centered @ across) < STRAIGHT * np.ptp(outline @ across)
    sines = np.r_[cross(spans, along) / lengths(spans), mirrors @ along]
    return bool(in_line and np.abs(sines).max() < STRAIGHT)
