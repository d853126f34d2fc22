"""Exact verification of the discrete plates complex (sym curl, div div) on polygons.

The names in `__all__` are the public API, with the modules `ddrcheck.define`, `strategies`,
`testing`, `solver` and those in `complexes`. They load on first use, so that commands start fast.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ddrcheck.complexes import REGISTRY

if TYPE_CHECKING:
    from ddrcheck.api.complex import DiscreteComplex
    from ddrcheck.api.shipped import DeRhamComplex, PlatesComplex, RotRotComplex
    from ddrcheck.discrete.verdict import Verdict
    from ddrcheck.formats.polygons.catalogue import catalogue
    from ddrcheck.formats.sources import load_mesh, load_polygon
    from ddrcheck.geometry.mesh import Mesh
    from ddrcheck.geometry.polygon import Polygon
    from ddrcheck.runtime.errors import InputError

__all__ = [
    "DeRhamComplex",
    "DiscreteComplex",
    "InputError",
    "Mesh",
    "PlatesComplex",
    "Polygon",
    "RotRotComplex",
    "Verdict",
    "catalogue",
    "load_mesh",
    "load_polygon",
]

_HOMES = {
    "DiscreteComplex": "api.complex",
    "InputError": "runtime.errors",
    "Mesh": "geometry.mesh",
    "Polygon": "geometry.polygon",
    "Verdict": "discrete.verdict",
    "catalogue": "formats.polygons.catalogue",
    "load_mesh": "formats.sources",
    "load_polygon": "formats.sources",
    **dict.fromkeys(REGISTRY.values(), "api.shipped"),
}


def __getattr__(name: str) -> object:
    if name == "__version__":
        return import_module("importlib.metadata").version("ddrcheck")
    if name not in _HOMES:
        raise AttributeError(f"module 'ddrcheck' has no attribute {name!r}")
    return getattr(import_module(f"ddrcheck.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
