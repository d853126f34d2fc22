"""The mesh in VTK's XML files: one file of pieces, or a file that names the files of its pieces."""

import math
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from ddrcheck.formats.cursor import in_rows
from ddrcheck.formats.meshes.listing import Listing
from ddrcheck.formats.meshes.vtk import datasets
from ddrcheck.formats.meshes.vtk.datasets import Cell, Dataset
from ddrcheck.formats.meshes.vtk.document import Document
from ddrcheck.formats.rows import double, integer
from ddrcheck.formats.text import File, read_companion
from ddrcheck.runtime.errors import InputError, located, quoted
from ddrcheck.runtime.limits import MAX_CELLS, MAX_POINTS, check_cell_count

_GRIDS = ("imagedata", "rectilineargrid", "structuredgrid")
_POLYDATA = ("Verts", "Lines", "Polys", "Strips")


def parse_pieces(file: File) -> Listing:
    """All pieces or blocks as one mesh."""
    dataset, document = Dataset(), Document(file.data)
    _read(document, file.path, dataset, {file.path.resolve()})
    return dataset.listing


def _read(document: Document, path: Path, dataset: Dataset, seen: set[Path]) -> None:
    kind = document.root.get("type", "")
    if kind.lower() in ("unstructuredgrid", "polydata", *_GRIDS):
        pieces = [(body, piece) for body in document.root for piece in body.findall("piece")]
        for number, (body, piece) in enumerate(pieces):
            with located(f"piece {number}") if pieces[1:] else nullcontext():
                _Piece(document, body, piece, dataset).read(kind.lower())
        return
    names = [node.get("source") or node.get("file") for node in document.root.iter()]
    if not any(names) or kind.lower() == "collection":
        raise InputError(f"a VTKFile of the type {quoted(kind)} cannot be read as one mesh")
    for name in filter(None, names):
        with located(f"its piece {quoted(name, 100)}"):
            data, part_path = read_companion(path.parent / name), path.parent / name
            if part_path.resolve() in seen:
                raise InputError("it is named twice")
            seen.add(part_path.resolve())
            _read(Document(data), part_path, dataset, seen)


@dataclass
class _Piece:
    document: Document
    body: Element
    piece: Element
    dataset: Dataset

    def read(self, kind: str) -> None:
        if kind in _GRIDS:
            points, cells = self._grid(kind)
        else:
            self._check_count()
            points = self._points(self._count("Points"))
            cells = list(self._polydata() if kind == "polydata" else self._unstructured())
        flags = (
            self._ghost_flags("celldata", len(cells)),
            self._ghost_flags("pointdata", len(points)),
        )
        self.dataset.add_piece(points, cells, *flags)

    def _check_count(self) -> None:
        """Before the points are read. Ghost cells do not count, so they leave it for later."""
        if self.piece.find(f"*/dataarray[@name='{datasets.GHOSTS}']") is None:
            check_cell_count(self._count("Polys"))
            if (count := self._count("Cells")) > MAX_CELLS:
                datasets.check_types(self.document.integers(self._array("Cells", "types"), count))

    def _count(self, items: str) -> int:
        with located(f"NumberOf{items}"):
            count = integer(self.piece.get(f"numberof{items.lower()}", "0"))
            if not 0 <= count <= MAX_POINTS - len(self.dataset.listing.points):
                raise InputError(
                    f"{quoted(count)} is negative, or beyond the limit of {MAX_POINTS}"
                )
        return count

    def _array(self, section: str, name: str = "") -> Element:
        for array in self.piece.iterfind(f"{section.lower()}/dataarray"):
            if not name or array.get("name", "").lower() == name:
                return array
        raise InputError(f"<{section}> has no array {name}".rstrip())

    def _points(self, count: int) -> Sequence[Sequence[float]]:
        if not count:
            return []
        array = self._array("Points")
        if (width := array.get("numberofcomponents", "3").strip()) not in ("2", "3"):
            raise InputError(f"points have 2 or 3 components, not {quoted(width)}")
        if array.get("type") == "Float32" and array.get("format", "ascii") != "ascii":
            self.dataset.listing.single_precision = True
        values = self.document.doubles(array, count * int(width))
        return [(*row, 0.0)[:3] for row in in_rows(values, int(width))]

    def _rows(self, section: str) -> list[Sequence[int]]:
        if not (count := self._count(section)):
            return []
        ends = self.document.integers(self._array(section, "offsets"), count)
        nodes = self.document.integers(self._array(section, "connectivity"), ends[-1])
        return datasets.cell_rows(nodes, [0, *ends])

    def _unstructured(self) -> Iterator[Cell]:
        if rows := self._rows("Cells"):
            types = self.document.integers(self._array("Cells", "types"), len(rows))
            yield from zip(types, rows, strict=True)

    def _polydata(self) -> Iterator[Cell]:
        sections = zip(_POLYDATA, datasets.SECTION_TYPES, strict=True)
        return ((kind, row) for section, kind in sections for row in self._rows(section))

    def _grid(self, kind: str) -> tuple[Sequence[Sequence[float]], list[Cell]]:
        extent = in_rows(list(map(integer, _words(self.piece, "Extent", "0 0 0 0 0 0"))), 2)
        counts = [last - first + 1 for first, last in extent]
        if min(counts) == 0:
            return [], []
        cells = datasets.grid_cells(counts)
        if kind == "structuredgrid":
            return self._points(math.prod(counts)), cells
        if kind == "rectilineargrid":
            if len(axes := self.piece.findall("coordinates/dataarray")) != 3:
                raise InputError(f"<Coordinates> has {len(axes)} arrays instead of 3")
            return datasets.grid_points(list(map(self.document.doubles, axes, counts))), cells
        defaults = {"Origin": "0 0 0", "Spacing": "1 1 1", "Direction": "1 0 0 0 1 0 0 0 1"}
        origin, spacing, direction = (
            np.array(list(map(double, _words(self.body, *default)))) for default in defaults.items()
        )
        indices = np.array(datasets.grid_points([range(a, b + 1) for a, b in extent]), dtype=float)
        with np.errstate(all="ignore"):
            # Not a matrix product, whose rounding could differ between pieces.
            steps = (indices * spacing)[:, None, :] * direction.reshape(3, 3)
            return (origin + steps.sum(axis=2)).tolist(), cells

    def _ghost_flags(self, section: str, count: int) -> list[int]:
        array = self.piece.find(f"{section}/dataarray[@name='{datasets.GHOSTS}']")
        return [] if array is None else self.document.integers(array, count)


def _words(node: Element, attribute: str, default: str) -> list[str]:
    words = node.get(attribute.lower(), default).split()
    if len(words) != len(default.split()):
        raise InputError(f"{attribute} has {len(words)} numbers instead of {len(default.split())}")
    return words
