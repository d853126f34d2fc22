"""Finding the complex in an author's file or module."""

import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType

from ddrcheck.discrete.interface import Complex
from ddrcheck.runtime.errors import InputError, quoted
from ddrcheck.runtime.mistakes import Line, blamed
from ddrcheck.runtime.modules import module_from_source

_MAX_BYTES = 2**20


def is_address(text: str) -> bool:
    return text.endswith(".py") or ":" in text


def loaded(address: str) -> Complex:
    """Run FILE.py, FILE.py:NAME or MODULE:NAME. Without a NAME, the file must declare just one."""
    where, _, name = (address, "", "") if address.endswith(".py") else address.rpartition(":")
    module = _file(where) if where.endswith(".py") else _module(where)
    found = {key: value for key, value in vars(module).items() if isinstance(value, Complex)}
    own = {
        key: value for key, value in found.items() if value.line.file == module.__file__
    } or found
    if name in found or (not name and len({*own.values()}) == 1):
        return found[name] if name else next(iter(own.values()))
    if not own:
        raise InputError(f"{where}: it names no complex; end it with COMPLEX = declare(…)")
    cause = f"it has no complex {quoted(name)}" if name else "it has several complexes"
    raise InputError(f"{where}: {cause}; write {' or '.join(f'{where}:{key}' for key in own)}")


def _file(path: str) -> ModuleType:
    try:
        with Path(path).expanduser().open("rb") as file:
            source = file.read(_MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    if len(source) > _MAX_BYTES:
        raise InputError(f"{path}: a definition may have at most {_MAX_BYTES} bytes")
    return module_from_source(path, source)


def _module(name: str) -> ModuleType:
    """As with `python -m`, the working folder is searched."""
    if not all(part.isidentifier() for part in name.split(".")):
        raise InputError(f"{quoted(name)} is neither a FILE.py nor the name of a module")
    if (folder := str(Path.cwd())) not in sys.path:
        sys.path.append(folder)
    try:
        spec = find_spec(name)
    except (ImportError, ValueError):
        spec = None
    if not spec:
        raise InputError(f"no module {quoted(name)}")
    with blamed(Line(spec.origin or name, 1)):
        return import_module(name)
