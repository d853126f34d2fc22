"""What a mesh file lists, whatever its format, and the Mesh that it amounts to."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from ddrcheck.formats.meshes.higher_order import ElementKind, straight_corners
from ddrcheck.formats.meshes.planar import Position, check_widths, flattened
from ddrcheck.geometry.mesh import Mesh
from ddrcheck.runtime.errors import InputError, quoted
from ddrcheck.runtime.limits import check_cell_count

_LINES = "line or point element"


@dataclass
class Listing:
    """Points and cells, with the numbers that the file gives them. Cells hold indices of points."""

    points: list[Position] = field(default_factory=list)
    point_numbers: list[int] = field(default_factory=list)
    cells: list[Sequence[int]] = field(default_factory=list)
    cell_numbers: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # Notes that put the results in doubt.
    warnings: list[str] = field(default_factory=list)
    # How many items of each kind are not cells.
    left_out: Counter[str] = field(default_factory=Counter)
    # The shape of each cell that lists more nodes than its corners, by its index.
    higher_order: dict[int, ElementKind] = field(default_factory=dict)
    # Whether a cell may list a corner twice in a row, as a triangle stored as a quadrilateral does.
    may_collapse: bool = True
    single_precision: bool = False
    # The kinds of seam that this file's format makes by itself, and that earn no warning.
    usual_seams: tuple[str, ...] = ()
    # The ends of the line elements in each named group, as indices of points.
    curves: dict[str, list[tuple[int, int]]] = field(default_factory=dict)

    @classmethod
    def of_polygons(
        cls, points: Sequence[Position], cells: list[Sequence[int]], first: int
    ) -> "Listing":
        """Points and cells that both count from `first`."""
        listing = cls(cells=cells, cell_numbers=list(range(first, first + len(cells))))
        listing.add_points(points, first)
        return listing

    def add_points(self, points: Sequence[Position], first: int) -> None:
        """Points that count on from those before; the file's very first has the number `first`."""
        start = first + len(self.points)
        self.points += points
        self.point_numbers += range(start, start + len(points))

    def add(self, number: int, shape: ElementKind, nodes: Sequence[int]) -> None:
        """An element of any dimension. Its corners come first, then the nodes of each side."""
        if shape is ElementKind.SOLID:
            raise InputError(f"the mesh is three-dimensional: cell {number} is a solid")
        if shape is ElementKind.LINE:
            self.left_out[_LINES] += 1
            return
        if shape is not ElementKind.POLYGON and len(nodes) != shape.value:
            self.higher_order[len(self.cells)] = shape
        self.cells.append(nodes)
        self.cell_numbers.append(number)
        check_cell_count(len(self.cells))

    def add_line(self, label: int, start: int, end: int) -> None:
        """A line element with a boundary label, which names its curve."""
        self.curves.setdefault(str(label), []).append((start, end))

    def extend(self, other: "Listing", shift: int) -> None:
        """Add all of another listing, with `shift` added to the nodes of its cells."""
        check_cell_count(len(self.cells) + len(other.cells))
        self.higher_order |= {len(self.cells) + i: s for i, s in other.higher_order.items()}
        self.cells += ([node + shift for node in cell] for cell in other.cells)
        self.cell_numbers += other.cell_numbers
        self.points += other.points
        self.point_numbers += other.point_numbers
        self.notes += other.notes
        self.warnings += other.warnings
        self.left_out += other.left_out

    def resolve_numbers(self) -> None:
        """For cells that were added with the numbers of their points, in place of indices."""
        index: dict[int, int] = {}
        for here, number in enumerate(self.point_numbers):
            if self.points[index.setdefault(number, here)] != self.points[here]:
                raise InputError(f"two different vertices have the number {number}")
        for here, cell in enumerate(self.cells):
            try:
                self.cells[here] = [index[number] for number in cell]
            except KeyError as error:
                raise InputError(
                    f"cell {self.cell_numbers[here]}: there is no vertex {quoted(error.args[0])}"
                ) from None

    def omissions(self) -> list[str]:
        """The notes on what is left out."""
        return [f"left out {counted(n, what)}" for what, n in (+self.left_out).items()]

    def least_corners(self) -> int:
        """No more than its cells will have in all."""
        listed = enumerate(self.cells)
        return sum(3 if index in self.higher_order else len(set(cell)) for index, cell in listed)

    def mesh(self, weld: float | None = None, hanging_nodes: bool = False) -> Mesh:
        """The plane mesh of straight cells, with notes on all that was tidied."""
        if not self.cells and self.left_out[_LINES]:
            raise InputError(
                f"the mesh has no cells, only {counted(self.left_out[_LINES], _LINES)}; mesh the"
                " surface, and in Gmsh give it a physical group"
            )
        check_widths(self.points, self.point_numbers)
        notes = self.notes + self.omissions()
        cells = list(self.cells)
        if self.higher_order:
            for index, corners in straight_corners(self).items():
                cells[index] = cells[index][:corners]
            kept = counted(len(self.higher_order), "higher-order cell")
            notes.append(f"kept only the corners of {kept} with straight sides")
        if self.may_collapse and (collapsed := _collapse(cells, self.points)):
            notes.append(f"dropped a repeated corner from {counted(collapsed, 'cell')}")
        points, plane = flattened(self.points, cells, self.point_numbers)
        mesh = Mesh(
            points,
            cells,
            cell_numbers=self.cell_numbers,
            point_numbers=self.point_numbers,
            weld=weld,
            hanging_nodes=hanging_nodes,
            curves=self.curves,
        )
        tidied = [note for note in mesh.notes if note not in mesh.warnings]
        seams = [told for told in mesh.warnings if not told.startswith(self.usual_seams)]
        mesh.warnings = (*self.warnings, *seams)
        mesh.notes = (*notes, *plane, *tidied, *mesh.warnings)
        if self.single_precision and any(note.startswith("merged") for note in mesh.notes):
            mesh.notes += ("the file stores its points in single precision",)
        return mesh


def counted(count: int, noun: str) -> str:
    """Such as "2 cells"."""
    return f"{count} {noun}{'s' * (count != 1)}"


def _collapse(cells: list[Sequence[int]], points: Sequence[Position]) -> int:
    """Drop each corner that equals the one before, and count the cells that had one."""
    count = 0
    for index, cell in enumerate(cells):
        # Mesh reports indices that are out of range, and drops a closing vertex.
        if len(cell) > 3 and min(cell) >= 0 and max(cell) < len(points):
            kept = [cell[0], *(b for a, b in pairwise(cell) if points[a] != points[b])]
            if 3 <= len(kept) < len(cell):
                cells[index] = kept
                count += 1
    return count
