"""Overlaps and slits, found on the boundary of a mesh.

With simple counter-clockwise cells, the number of cells that cover a point is the winding number of
the boundary around it. So no cells overlap if boundary edges meet only at their ends and each has
nothing on its right. Doubles only select the pairs of edges to look at.
"""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ddrcheck.geometry.components import representatives
from ddrcheck.geometry.mesh.corners import Corners
from ddrcheck.geometry.mesh.slits import WIDEST_SLIT, Slit, is_between, slit_between
from ddrcheck.geometry.mesh.vertices import Indices, MeshPoints
from ddrcheck.geometry.predicates import on_segment, segments_meet, turn
from ddrcheck.runtime.errors import InputError


class _Side(NamedTuple):
    start: int
    end: int
    cell: int
    cell_number: int
    corner: int


def check_boundary(points: MeshPoints, corners: Corners, outer: Indices) -> None:
    """Refuse cells that overlap, or that touch without sharing their vertices."""
    boundary, suspect = _Boundary(points, corners, outer), None
    for side, other in boundary.close_pairs():
        slit = slit_between(points, side[:2], other[:2])
        contact = boundary.contact(side, other)
        if slit and (slit.is_open or contact):
            raise InputError(boundary.slit_fault(side, other, slit))
        if contact:
            raise InputError(suspect or contact)
        if slit and not suspect:
            # Either a thin strip of cells, or a hanging node rounded into its neighbour.
            suspect = boundary.slit_fault(side, other, slit)
    for index in boundary.one_side_a_chain():
        if boundary.covered_on_right(index):
            side = boundary.sides[index]
            raise InputError(
                suspect
                or f"cell {side.cell_number} overlaps another cell, along"
                f" {points.edge_name(side.start, side.end)}"
            )


def unlisted_nodes(
    points: MeshPoints, corners: Corners, outer: Indices
) -> Iterator[tuple[int, int]]:
    """Each side, by its corner, with a vertex that lies inside it or within rounding of it."""
    boundary = _Boundary(points, corners, outer)
    for side, other in boundary.close_pairs():
        slit = slit_between(points, side[:2], other[:2])
        # Sides that seem to overlap may be the two faces of a thin strip of cells.
        if slit and not slit.is_open and slit.width > boundary.thickness(side, other) / 4:
            slit = None
        for host, guest in ((side, other), (other, side)):
            for vertex in set(guest[:2]) - set(host[:2]):
                a, b, c = points.on_grid((host.start, host.end, vertex))
                if is_between(c, a, b) if slit else on_segment(c, a, b):
                    yield host.corner, vertex


class _Boundary:
    def __init__(self, points: MeshPoints, corners: Corners, outer: Indices) -> None:
        starts, ends = corners.vertex[outer], corners.next_vertex[outer]
        cells, own = corners.cell[outer].tolist(), outer.tolist()
        numbers = map(corners.number, own)
        self.sides = list(map(_Side, starts.tolist(), ends.tolist(), cells, numbers, own))
        self.points, self.corners = points, corners
        self.starts, self.ends = points.doubles[starts], points.doubles[ends]
        self.low, self.high = np.minimum(self.starts, self.ends), np.maximum(self.starts, self.ends)

    def close_pairs(self) -> Iterator[tuple[_Side, _Side]]:
        """Sides of different cells whose boxes, widened to span a slit, meet."""
        margin = float(WIDEST_SLIT) * (self.high - self.low).sum(axis=1, keepdims=True)
        low, high = self.low - margin, self.high + margin
        # Sweep along the axis on which fewer boxes overlap.
        reach = [np.searchsorted(np.sort(low[:, c]), high[:, c], "right") for c in (0, 1)]
        along = int(reach[1].sum() < reach[0].sum())
        order = np.argsort(low[:, along], kind="stable")
        bottom, top = low[order, 1 - along], high[order, 1 - along]
        sides = [self.sides[index] for index in order.tolist()]
        for here, stop in enumerate(reach[along][order].tolist()):
            later = slice(here + 1, stop)
            meeting = (bottom[later] <= top[here]) & (top[later] >= bottom[here])
            for there in (meeting.nonzero()[0] + later.start).tolist():
                if sides[here].cell != sides[there].cell:
                    yield sides[here], sides[there]

    def thickness(self, side: _Side, other: _Side) -> float:
        """How far the thinner of their two cells reaches behind its side."""
        found = []
        for each in (side, other):
            loop = self.points.doubles[self.corners.loop(each.cell)]
            start, end = self.points.doubles[list(each[:2])]
            dx, dy = (end - start) / np.hypot(*(end - start))
            found.append(float(((loop - start) @ [-dy, dx]).max()))
        return min(found)

    def contact(self, side: _Side, other: _Side) -> str | None:
        """The fault, if two sides share more than an end."""
        vertices = (*side[:2], *other[:2])
        at = dict(zip(vertices, self.points.on_grid(vertices), strict=True))
        for host, guest in ((side, other), (other, side)):
            for vertex in guest[:2]:
                if vertex not in host[:2] and on_segment(at[vertex], at[host.start], at[host.end]):
                    return self._unlisted(vertex, host, "on")
        if len(at) == 4 and segments_meet(*at.values()):
            return (
                f"cells {side.cell_number} and {other.cell_number} overlap:"
                f" {self.points.edge_name(*side[:2])} crosses {self.points.edge_name(*other[:2])}"
            )
        return None

    def slit_fault(self, side: _Side, other: _Side, slit: Slit) -> str:
        """What to tell the user about two sides that run along each other."""
        if slit.twin is not None:
            first, second = sorted(self.points.numbers[v] for v in (slit.vertex, slit.twin))
            return (
                f"vertices {first} and {second} nearly coincide, which leaves a slit or an overlap"
                f" between cells {side.cell_number} and {other.cell_number}"
            )
        host = other if slit.vertex in side[:2] else side
        return self._unlisted(slit.vertex, host, "on, or within rounding of,")

    def _unlisted(self, vertex: int, host: _Side, where: str) -> str:
        return (
            f"vertex {self.points.numbers[vertex]} is a hanging node that cell {host.cell_number}"
            f" does not list: it lies {where} {self.points.edge_name(host.start, host.end)};"
            " add it to that cell, or use --hanging-nodes (in Python, hanging_nodes=True)"
        )

    def one_side_a_chain(self) -> list[int]:
        """What lies on the right can only change where the boundary touches itself."""
        departures = Counter(side.start for side in self.sides)
        leaving = {side.start: index for index, side in enumerate(self.sides)}
        links = (
            (index, leaving[side.end] if departures[side.end] == 1 else index)
            for index, side in enumerate(self.sides)
        )
        return sorted(set(representatives(links).values()))

    def covered_on_right(self, index: int) -> bool:
        """Whether a cell lies just right of a side, by a ray from its middle toward +x."""
        a, b = map(self.points.exact, self.sides[index][:2])
        middle = (a[0] + b[0]) / 2, (a[1] + b[1]) / 2
        x, y = map(float, middle)
        possible = (self.low[:, 1] <= y) & (y <= self.high[:, 1]) & (x <= self.high[:, 0])
        certain = (self.low[:, 1] < y) & (y < self.high[:, 1]) & (x < self.low[:, 0])
        possible[index] = False
        winding = int(np.sign(self.ends[certain, 1] - self.starts[certain, 1]).sum())
        for other in np.flatnonzero(possible & ~certain).tolist():
            c, d = map(self.points.exact, self.sides[other][:2])
            winding += c[1] <= middle[1] < d[1] and turn(c, d, middle) > 0
            winding -= d[1] <= middle[1] < c[1] and turn(c, d, middle) < 0
        # The ray starts just beyond and above the middle: inside the side's own cell, or outside.
        starts_inside = (b[1], a[0]) < (a[1], b[0])
        return winding != starts_inside
