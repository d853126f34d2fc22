"""The complexes that ship with ddrcheck. Each module has `COMPLEX`, and its spaces."""

from __future__ import annotations

import os
from pkgutil import resolve_name
from typing import TYPE_CHECKING, TypeAlias

from ddrcheck.runtime.errors import InputError, quoted

if TYPE_CHECKING:
    from ddrcheck.discrete.interface import Complex

# module: its public class. The first is the default.
REGISTRY = {
    "plates": "PlatesComplex",
    "de_rham": "DeRhamComplex",
    "rot_rot": "RotRotComplex",
}
DEFAULT = next(iter(REGISTRY))
ComplexLike: TypeAlias = "Complex | str | os.PathLike[str]"


def named(name: object = DEFAULT, given: Complex | None = None) -> Complex:
    """The complex that a file names: the one `given` by the caller, or else one of ours.

    It imports nothing else. A hyphen may stand for an underscore.
    """
    module = str(name).lower().replace("-", "_")
    if given and given.name == module:
        return given
    if module not in REGISTRY:
        known = ", ".join(each.name for each in with_ours(given))
        raise InputError(f"no complex {quoted(name)}; there are {known}, or give --complex FILE.py")
    declaration: Complex = resolve_name(f"{__name__}.{module}:COMPLEX")
    return declaration


def chosen(complex: ComplexLike = DEFAULT) -> Complex:
    """What a caller asks for: a complex, its name, FILE.py, FILE.py:NAME or MODULE:NAME."""
    from ddrcheck.complexes.loading import is_address, loaded
    from ddrcheck.discrete.interface import Complex

    if isinstance(complex, Complex):
        return complex
    text = os.fspath(complex) if isinstance(complex, os.PathLike) else complex
    return loaded(text) if isinstance(text, str) and is_address(text) else named(text)


def with_ours(own: Complex | None) -> list[Complex]:
    """Our complexes and a caller's, which takes the place of one that has its name."""
    return [named(name, own) for name in dict.fromkeys([*REGISTRY, *([own.name] if own else [])])]


def own_address(complex: Complex) -> str | None:
    """What a command line calls a complex that is not one of ours."""
    if complex.name in REGISTRY and complex is named(complex.name):
        return None
    return complex.line.file + (f":{complex.address.attribute}" if complex.address else "")
