"""The ranks of a glued complex in one pass over its cells, from each cell's own matrices.

An element of the first operator's kernel is one element of each cell's kernel, agreeing on what is
shared. It is carried from cell to cell through vertices, and every other contact is a condition.
The last operator is onto if the cells can be removed one by one, each having full rank on its
own unknowns and those of one edge that no remaining cell shares. Any values are then reached at the
vertices, next on the edges that removed no cell, and then in the cells in the reverse order.
"""

from collections import Counter, deque
from collections.abc import Iterator, Sequence
from itertools import chain

from flint import fmpq, fmpq_mat

from ddrcheck.discrete.spaces import Block
from ddrcheck.geometry.mesh import Mesh
from ddrcheck.verification.gluing.contributions import Contribution, Position


def numbers(mesh: Mesh, index: int) -> dict[str, Sequence[int]]:
    """The mesh's numbers for a cell, its edges and its vertices."""
    return {"cell": (index,), "edge": mesh.cell_edges[index], "vertex": mesh.cells[index]}


def spreading_order(mesh: Mesh) -> Iterator[int]:
    """Each cell shares a vertex with an earlier one, or else begins a piece of the mesh."""
    around, seen = _incidence(mesh.cells), set()
    for start in range(len(mesh.cells)):
        queue = deque([] if start in seen else [start])
        seen.add(start)
        while queue:
            yield (index := queue.popleft())
            for vertex in mesh.cells[index]:
                fresh = [other for other in around.pop(vertex, ()) if other not in seen]
                seen.update(fresh)
                queue += fresh


class Sweep:
    """Add cells in `spreading_order`. Only what later cells still share is kept."""

    def __init__(self, mesh: Mesh) -> None:
        self.mesh, self.is_complex = mesh, True
        # An operator's number, and a block on which two cells give it different rows.
        self.conflict: tuple[int, Block] | None = None
        self._rows: dict[tuple[int, Block], frozenset[tuple[str, int, str]]] = {}
        self._values: dict[Position, list[fmpq]] = {}
        self._uses = {
            "edge": Counter(chain.from_iterable(mesh.cell_edges)),
            "vertex": Counter(chain.from_iterable(mesh.cells)),
        }
        # For each piece, the conditions on the coordinates of its first cell's kernel.
        self._conditions: list[fmpq_mat] = []
        self._is_stuck = False
        self._sufficient: dict[int, frozenset[int]] = {}
        self._interned: dict[frozenset[int], frozenset[int]] = {}

    def add(self, index: int, cell: Contribution) -> None:
        named = numbers(self.mesh, index)
        self.is_complex &= cell.is_complex
        edges = cell.sufficient_edges
        self._sufficient[index] = self._interned.setdefault(edges, edges)
        self._is_stuck |= ("vertex", 0) not in cell.kernel_rows or not cell.kernel.columns
        if not self._is_stuck:
            self._carry_kernel(named, cell)
        for entity, uses in self._uses.items():
            uses.subtract(named[entity])
        for (step, block), row in cell.shared_rows.items():
            number = named[entity := block.entity][block.number]
            shared = step, Block(block.component, number)
            ours = frozenset((b.component, named[b.entity][b.number], t) for b, t in row.items())
            if self._rows.setdefault(shared, ours) != ours:
                self.conflict = self.conflict or shared
            if not self._uses[entity][number]:
                del self._rows[shared]
        for entity, number in cell.kernel_rows:
            if not self._uses[entity][named[entity][number]]:
                self._values.pop((entity, named[entity][number]), None)

    def nullity(self) -> int | None:
        """Of the first operator; None if a vertex did not determine a cell's kernel element."""
        if self._is_stuck:
            return None
        return sum(piece.ncols() - piece.rank() for piece in self._conditions)

    def peels(self) -> bool:
        """Whether every cell can be removed, which shows that the last operator is onto."""
        beside, removed = _incidence(self.mesh.cell_edges), set()
        exposed = [edge for edge, cells in beside.items() if len(cells) == 1]
        for edge in exposed:
            for index in beside[edge]:
                edges = self.mesh.cell_edges[index]
                if index not in removed and edges.index(edge) in self._sufficient[index]:
                    removed.add(index)
                    exposed += edges
        return len(removed) == len(self.mesh.cells)

    def _carry_kernel(self, named: dict[str, Sequence[int]], cell: Contribution) -> None:
        values = cell.kernel.reduced()
        met = [n for n, vertex in enumerate(named["vertex"]) if ("vertex", vertex) in self._values]
        if not met:
            self._conditions.append(fmpq_mat(0, values.ncols()))
        elif (inverse := cell.kernel_from_vertex(met[0])) is not None:
            known = self._values["vertex", named["vertex"][met[0]]]
            width = self._conditions[-1].ncols()
            values *= inverse.reduced() * fmpq_mat(inverse.columns, width, known)
        else:
            self._is_stuck = True
            return
        entries, start = values.entries(), 0
        for (entity, number), rows in cell.kernel_rows.items():
            ours = entries[start : (start := start + rows * values.ncols())]
            if (theirs := self._values.setdefault((entity, named[entity][number]), ours)) != ours:
                self._require([a - b for a, b in zip(ours, theirs, strict=True)])

    def _require(self, zero: list[fmpq]) -> None:
        width, entries = self._conditions[-1].ncols(), [*self._conditions[-1].entries(), *zero]
        reduced, rank = fmpq_mat(len(entries) // width, width, entries).rref()
        self._conditions[-1] = fmpq_mat(rank, width, reduced.entries()[: rank * width])


def _incidence(lists: Sequence[Sequence[int]]) -> dict[int, list[int]]:
    """For each item, the lists that hold it."""
    holders: dict[int, list[int]] = {}
    for index, items in enumerate(lists):
        for item in items:
            holders.setdefault(item, []).append(index)
    return holders
