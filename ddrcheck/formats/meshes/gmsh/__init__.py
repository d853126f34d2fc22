"""Gmsh's MSH files, of every version from 1 to 4.1, as text or binary. They are never run."""

import re

from ddrcheck.formats.cursor import Cursor
from ddrcheck.formats.meshes.gmsh.by_entity import ByEntity
from ddrcheck.formats.meshes.gmsh.one_by_one import OneByOne
from ddrcheck.formats.meshes.gmsh.physical_curves import PhysicalCurves
from ddrcheck.formats.meshes.listing import Listing
from ddrcheck.formats.rows import double, integer
from ddrcheck.formats.text import decode
from ddrcheck.runtime.errors import InputError, quoted

_BINARY = re.compile(rb"\$MeshFormat\s+[0-9.]+ +1 +[0-9]+\s*?\n(\x01\0\0\0|\0\0\0\x01)", re.I)
_SECTION = re.compile(rb"\$[a-z]", re.IGNORECASE)


def parse_gmsh(data: bytes) -> Listing:
    """The nodes and elements. Groups, partitions and attached data do not change the mesh."""
    if binary := _BINARY.search(data, 0, 100_000):
        cursor = Cursor(data, "<" if binary[1][0] else ">")
    else:
        cursor = Cursor(decode(data).encode())
    listing, curves, sections = Listing(), PhysicalCurves(), set()
    # Version 1 has no $MeshFormat.
    reader: OneByOne | ByEntity = OneByOne(cursor, listing, curves, 1)
    with cursor.locating():
        while cursor.skip_to(_SECTION):
            name = cursor.line("a section")[0][1:]
            section = {"nod": "nodes", "elm": "elements"}.get(name.lower(), name.lower())
            needed = section in ("nodes", "parametricnodes", "elements")
            if section == "meshformat" and section not in sections:
                reader = _reader(cursor, listing, curves)
            elif section == "physicalnames":
                curves.read_names(cursor)
            elif section == "entities":
                size = reader.size_type if isinstance(reader, ByEntity) else ""
                curves.read_entities(cursor, reader.version, size, partitioned=False)
            elif section == "partitionedentities" and isinstance(reader, ByEntity):
                reader.read_ghost_entities()
                curves.read_entities(cursor, reader.version, reader.size_type, partitioned=True)
            elif section == "elements":
                reader.read_elements()
            elif needed:
                reader.read_nodes(parametric=section == "parametricnodes")
            _close(cursor, name, at_once=needed)
            sections.add(section)
        if "elements" not in sections:
            raise InputError("the file is truncated, or holds no mesh: it has no $Elements")
    listing.resolve_numbers()
    curves.store(listing, by_curve=reader.version >= 3)
    return listing


def _reader(cursor: Cursor, listing: Listing, curves: PhysicalCurves) -> OneByOne | ByEntity:
    words = cursor.line("the version")
    if len(words) != 3 or not 1 <= double(words[0]) < 5 or words[2] not in ("4", "8"):
        raise InputError(f"expected a version such as '4.1 0 8', found {quoted(' '.join(words))}")
    if integer(words[1]) and not cursor.byte_order:
        raise InputError("the file is marked as binary, but is truncated or was saved as text")
    if (version := double(words[0])) < 4:
        return OneByOne(cursor, listing, curves, max(int(version), 2))
    return ByEntity(cursor, listing, curves, version, size_type=f"i{words[2]}")


def _close(cursor: Cursor, name: str, at_once: bool) -> None:
    ending = quoted(f"$End{name}")
    if not at_once:
        cursor.skip_to(re.compile(re.escape(f"$End{name}".encode("latin-1")), re.IGNORECASE))
    found = cursor.line(ending)
    if found[0].lower() != f"$end{name}".lower():
        if not at_once or not cursor.peek():
            raise InputError(f"the file is truncated: it ends before {ending}")
        raise InputError(f"expected {ending} after as many as were announced, found more")
