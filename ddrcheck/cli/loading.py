"""Sources as commands load them: all at once, before any work, with notes on what was tidied."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, TypeVar

from ddrcheck.cli.output import note
from ddrcheck.formats.catalogue import catalogue_files
from ddrcheck.formats.sources import load_source
from ddrcheck.geometry.polygon import Polygon

if TYPE_CHECKING:
    from ddrcheck.geometry.mesh import Mesh

_Source = TypeVar("_Source", bound="Polygon | Mesh")


def load_sources(names: Sequence[str] | None) -> list[Polygon | Mesh]:
    """The sources named, or else the catalogue."""
    return [noted(load_source(name)) for name in names or catalogue_files()]


def noted(source: _Source) -> _Source:
    """The same source, once the user has been told how it was read."""
    if notes := getattr(source, "notes", ()):
        note(f"{source.name}: {'; '.join(notes)}")
    return source
