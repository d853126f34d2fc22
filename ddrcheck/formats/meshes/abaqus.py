"""Abaqus and CalculiX input files: nodes and elements, perhaps in parts that instances place."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ddrcheck.formats.meshes.higher_order import ElementKind
from ddrcheck.formats.meshes.listing import Listing
from ddrcheck.formats.meshes.planar import Position
from ddrcheck.formats.rows import double, integer, integers, line_at
from ddrcheck.runtime.errors import InputError, quoted
from ddrcheck.runtime.limits import check_cell_count

_KEYWORD = re.compile(r"^[ \t]*+\*(?!\*)((?:[^\n,]++|,[ \t]*+\n(?=[ \t]*[a-z])|,)*+)", re.I | re.M)
_ROW = re.compile(r"^[ \t]*+(?!\*\*)(\S.*)", re.MULTILINE)
# These make or move nodes and elements, so a mesh read without them would be wrong.
_GENERATORS = ("ngen", "nfill", "ncopy", "nmap", "elgen", "elcopy", "system")
_SOLIDS = re.compile(r"(?:[ADQEF]|DC|EM)?C3D|SC[68]|CSS|COH3D|GK3D|CIN3D|F3D[68]|CCL")
_LINES = re.compile(
    r"T[23]D|B[23]|PIPE|FRAME|ELBOW|CONN|SPRING|DASHPOT|GAP|MASS|ROTARYI|HEATCAP|DC1D|R2D|RB[23]D"
    r"|RAX|D?SAX|MG?AX|DCOUP|JOINT"
)
# The number in the name of a plane, axisymmetric, shell or membrane element counts its nodes.
_SURFACES = re.compile(
    r"(?:CPS|CPEG?|CG?AX|DC2D|DCAX|[AQ]C2D|ACAX|COH2D|WARP2D|S?F?M3D|R3D|STRI|[DU]?S)([34689])"
)


@dataclass
class _Block:
    """A keyword, with its options and the span of its data in the text."""

    text: str
    keyword: str
    options: dict[str, str]
    start: int
    end: int

    def rows(self) -> Iterator[list[str]]:
        """The fields of each line. A line that ends with a comma ends with an empty field."""
        for match in _ROW.finditer(self.text, self.start, self.end):
            self.start = match.start()
            line = match[1]
            yield [field.strip() for field in line.split(",")] if "," in line else line.split()


def parse_abaqus(text: str) -> Listing:
    """Nodes and cells keep their labels, unless several instances use the same ones."""
    model = current = Listing()
    parts: dict[str, Listing] = {}
    placed: list[tuple[Listing, list[list[float]]]] = []
    blocks = list(_blocks(text))
    check_cell_count(_cell_count(blocks))
    for block in blocks:
        try:
            if block.keyword == "part":
                current = parts[block.options.get("name", "")] = Listing()
            elif block.keyword == "instance":
                current = _instance(parts, block.options.get("part", ""))
                placed.append((current, _placement(block)))
            elif block.keyword in ("endpart", "endinstance"):
                current = model
            else:
                _read(block, current)
        except InputError as error:
            raise InputError(f"line {line_at(text, block.start)}: {error}") from None
    if current is not model:
        raise InputError("the file is truncated: it ends before *End Part or *End Instance")
    placed = placed or [(part, []) for part in parts.values()]
    return _assembled([*placed, (model, [])])


def _blocks(text: str) -> Iterator[_Block]:
    headings = list(_KEYWORD.finditer(text))
    for heading, following in zip(headings, [*headings[1:], None], strict=False):
        keyword, *options = "".join(heading[1].lower().replace('"', "").split()).split(",")
        named = {option.partition("=")[0]: option.partition("=")[2] for option in options}
        end = following.start() if following else len(text)
        yield _Block(text, keyword, named, heading.end(), end)


def _cell_count(blocks: list[_Block]) -> int:
    """Without parsing a number. A part counts once for each instance, if there are any."""
    counts: Counter[str | None] = Counter()
    placed: list[str | None] = []
    part = None
    for block in blocks:
        if block.keyword in ("part", "endpart"):
            part = block.options.get("name")
        elif block.keyword == "instance":
            placed.append(block.options.get("part", ""))
        elif block.keyword == "element" and (size := _surface_size(block)):
            data = block.text[block.start : block.end]
            # An element takes a line or more, and has a label and `size` nodes or more.
            fields = len(data.replace(",", " ").split())
            counts[part] += min(len(_ROW.findall(data)), fields // (1 + size))
    return sum(counts[name] for name in ([*placed, None] if placed else counts))


def _surface_size(block: _Block) -> int:
    """The number of nodes of its elements, if they are surfaces; otherwise 0."""
    kind = block.options.get("type", "").upper()
    return int(found[1]) if not _LINES.match(kind) and (found := _SURFACES.match(kind)) else 0


def _read(block: _Block, listing: Listing) -> None:
    if block.keyword in _GENERATORS and (block.keyword != "system" or any(block.rows())):
        raise InputError(f"*{block.keyword.upper()} is not supported; list every node and element")
    if block.keyword == "include":
        listing.warnings.append(
            f"did not read the *INCLUDE on line {line_at(block.text, block.start)}"
        )
    if block.keyword in ("node", "element"):
        if "input" in block.options or block.options.get("system", "r") != "r":
            raise InputError("INPUT= and SYSTEM= are not supported; list x and y in this file")
        (_read_nodes if block.keyword == "node" else _read_elements)(block, listing)


def _read_nodes(block: _Block, listing: Listing) -> None:
    for label, *fields in block.rows():
        listing.point_numbers.append(integer(label))
        # A normal may follow.
        listing.points.append(_reals(fields, 3))


def _reals(fields: list[str], count: int) -> list[float]:
    """The first so many. One that is empty, or left out at the end, is zero."""
    return [double(field or "0") for field in [*fields, *[""] * count][:count]]


def _read_elements(block: _Block, listing: Listing) -> None:
    kind = block.options.get("type", "").upper()
    if size := _surface_size(block):
        shape = ElementKind.TRIANGLE if size in (3, 6) else ElementKind.QUADRILATERAL
    elif _SOLIDS.match(kind) or _LINES.match(kind):
        size, shape = 1, ElementKind.SOLID if _SOLIDS.match(kind) else ElementKind.LINE
    else:
        raise InputError(f"elements of the type {quoted(kind)} are not supported")
    row: list[int] = []
    for fields in block.rows():
        row += integers([field for field in fields if field], "an element's label and nodes")
        # A full line has 16 entries, and then a comma if more follow.
        if len(row) > size and fields[16:] != [""]:
            listing.add(row[0], shape, row[1:])
            row = []
        elif fields[-1]:
            break
    if len(row) > size:
        listing.add(row[0], shape, row[1:])
    elif row:
        raise InputError(f"element {quoted(row[0])} lists {len(row) - 1} of its {size} nodes")


def _instance(parts: dict[str, Listing], name: str) -> Listing:
    if name not in parts:
        raise InputError(f"there is no part {quoted(name)}")
    instance = Listing()
    instance.extend(parts[name], shift=0)
    return instance


def _placement(block: _Block) -> list[list[float]]:
    """A translation, and then perhaps two points of an axis and an angle in degrees."""
    rows = list(block.rows())
    lines = list(zip(rows, (3, 7), strict=False))
    if rows[2:] or any(any(fields[count:]) for fields, count in lines):
        raise InputError("expected an instance's translation, and then its rotation")
    return [_reals(fields, count) for fields, count in lines]


def _assembled(placed: list[tuple[Listing, list[list[float]]]]) -> Listing:
    whole = Listing()
    for listing, placement in placed:
        listing.resolve_numbers()
        if placement and listing.points:
            listing.points = _moved(listing.points, *placement)
        whole.extend(listing, shift=len(whole.points))
    if (
        len(set(whole.cell_numbers)) < len(whole.cells)
        and sum(bool(p.cells) for p, _ in placed) > 1
    ):
        whole.cell_numbers = list(range(1, len(whole.cells) + 1))
        whole.point_numbers = list(range(1, len(whole.points) + 1))
        whole.notes.append("numbered the nodes and cells of all instances in turn, from 1")
    if not whole.cells and not whole.left_out:
        raise InputError("; ".join(["the file lists no *ELEMENT", *whole.warnings[:1]]))
    return whole


def _moved(
    points: list[Position], shift: list[float], turn: list[float] | None = None
) -> list[Position]:
    with np.errstate(all="ignore"):
        moved = np.array(points) + shift
        if turn and turn[6]:
            # Rodrigues' formula. An axis of no length leaves NaN, which Mesh refuses.
            origin, axis, angle = turn[:3], np.subtract(turn[3:6], turn[:3]), np.radians(turn[6])
            axis, arm = axis / np.linalg.norm(axis), moved - origin
            sideways = np.cross(axis, arm)
            moved += np.sin(angle) * sideways + (1 - np.cos(angle)) * np.cross(axis, sideways)
    return list(moved.tolist())
