"""Sources as commands load them: all at once, before any work, with notes on what was tidied."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ddrcheck.cli.output import note
from ddrcheck.formats.polygons.catalogue import catalogue_files
from ddrcheck.formats.sources import as_mesh, read_source
from ddrcheck.geometry.families import SizeCheck
from ddrcheck.geometry.polygon import Polygon

if TYPE_CHECKING:
    from ddrcheck.geometry.mesh import Mesh


def load_sources(
    names: Sequence[str] | None, weld: float | None = None, hanging_nodes: bool = False
) -> list[Polygon | Mesh]:
    """The sources named, or else the catalogue."""
    return [noted_source(name, weld, hanging_nodes) for name in names or catalogue_files()]


def noted_source(
    name: str,
    weld: float | None = None,
    hanging_nodes: bool = False,
    check_size: SizeCheck | None = None,
) -> Polygon | Mesh:
    """A source, once the user has been told how it was read."""
    found, notes = read_source(name, weld, hanging_nodes, check_size)
    if notes:
        note(f"{name}: {'; '.join(notes)}")
    return found


def noted_mesh(
    name: str, weld: float | None, hanging_nodes: bool, check_size: SizeCheck | None = None
) -> Mesh:
    """A source as a mesh."""
    return as_mesh(noted_source(name, weld, hanging_nodes, check_size), name)
