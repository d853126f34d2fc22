"""The registry. A complex is a folder here, whose `declaration.py` has `COMPLEX`."""

from __future__ import annotations

from pkgutil import resolve_name
from typing import TYPE_CHECKING

from ddrcheck.runtime.errors import InputError, quoted

if TYPE_CHECKING:
    from ddrcheck.discrete.interface import Complex

# folder: its public class. The first is the default.
REGISTRY = {
    "plates": "PlatesComplex",
    "de_rham": "DeRhamComplex",
}
DEFAULT = next(iter(REGISTRY))


def named(name: object = DEFAULT) -> Complex:
    """The declaration of a complex. A hyphen may stand for an underscore."""
    if (folder := str(name).lower().replace("-", "_")) not in REGISTRY:
        raise InputError(f"no complex {quoted(name)}; there are {', '.join(REGISTRY)}")
    declaration: Complex = resolve_name(f"{__name__}.{folder}.declaration:COMPLEX")
    return declaration
