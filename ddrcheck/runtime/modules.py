"""Running an author's file as a module, here and in every process that shares the work."""

import sys
from functools import cache
from hashlib import sha256
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from ddrcheck.runtime.mistakes import Line, blamed


class Address(NamedTuple):
    """An attribute of an importable module, or of a file whose `source` travels with it."""

    module: str
    attribute: str
    source: bytes | None = None


_SOURCES: dict[str, tuple[str, bytes]] = {}


@cache
def module_from_source(path: str, source: bytes) -> ModuleType:
    """As for a script, the file's folder is searched for what it imports."""
    name = f"ddrcheck_definition_{sha256(path.encode(errors='replace') + source).hexdigest()[:16]}"
    if (folder := str(Path(path).absolute().parent)) not in sys.path:
        sys.path.append(folder)
    module = sys.modules[name] = ModuleType(name)
    module.__file__, _SOURCES[name] = path, (path, source)
    with blamed(Line(path, 1)):
        exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    return module


def address(value: object, file: str) -> Address | None:
    """Where a value that was made in some file can be found again."""
    modules = [(name, vars(module)) for name, module in sys.modules.copy().items() if module]
    own = [(name, names) for name, names in modules if names.get("__file__") == file]
    for name, names in (*own, *(each for each in modules if each[0] in _SOURCES)):
        for attribute in (key for key, found in names.items() if found is value):
            path, source = _SOURCES.get(name, (name, None))
            return Address(path, attribute, source)
    return None


def resolved(address: Address) -> object:
    where, attribute, source = address
    module = import_module(where) if source is None else module_from_source(where, source)
    return getattr(module, attribute)
