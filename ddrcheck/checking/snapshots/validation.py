"""From JSON data to the model of its format and complex, or to one message."""

from collections.abc import Mapping

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from ddrcheck.checking.snapshots import contents
from ddrcheck.checking.snapshots.conventions import count_from_zero
from ddrcheck.checking.snapshots.models import (
    FORMAT,
    MESH_FORMAT,
    CellSnapshot,
    MeshSnapshot,
    cell_model,
    mesh_model,
)
from ddrcheck.checking.snapshots.versions import CELL_CONVENTIONS, MESH_CONVENTIONS, convention_key
from ddrcheck.complexes import DEFAULT, named
from ddrcheck.discrete.interface import Complex
from ddrcheck.runtime.errors import InputError, located


def validated(
    data: object, given: Complex | None = None
) -> tuple[Complex, CellSnapshot | MeshSnapshot]:
    """The complex and the model. A message has the JSON path of the first mistake."""
    if not isinstance(data, dict) or data.get("format") not in (FORMAT, MESH_FORMAT):
        raise InputError(
            f'not a snapshot: expected an object with "format": "{FORMAT}" or "{MESH_FORMAT}"'
        )
    with located("complex"):
        complex = named(data.get("complex", DEFAULT), given)
    is_mesh = data["format"] == MESH_FORMAT
    needed = MESH_CONVENTIONS if is_mesh else CELL_CONVENTIONS
    if (version := data.get("version")) in range(1, needed) and (key := convention_key(data)):
        raise InputError(f'{key}: version {version} does not have this; write "version": {needed}')
    if not is_mesh and version == 1 and (key := _newer_key(complex, data)):
        raise InputError(f'{key}: version 1 does not have this; write "version": 2')
    for key in ("system", "solution") if is_mesh and not complex.scheme else ():
        if data.get(key) is not None:
            raise InputError(f"{key}: the {complex.title} complex has no problem to solve")
    try:
        model = mesh_model(complex) if is_mesh else cell_model(complex)
        snapshot = model.model_validate(data | {"complex": complex.name})
    except ValidationError as error:
        raise InputError(_message(error.errors()[0], complex, is_mesh)) from None
    count_from_zero(snapshot)
    return complex, snapshot


def _newer_key(complex: Complex, data: Mapping[str, object]) -> str | None:
    """The default complex may be named: adapters copy their request into their answer."""
    if contents.least_version(complex) > 1:
        return "complex"
    operators = data.get("operators")
    for name in contents.products(complex):
        if isinstance(operators, dict) and isinstance(given := operators.get(name), dict):
            if name not in complex.product:
                return f"operators.{name}"
            if given.get("stabilisation") is not None:
                return f"operators.{name}.stabilisation"
    return None


def _message(mistake: ErrorDetails, complex: Complex, is_mesh: bool) -> str:
    path = "".join(f"[{p}]" if isinstance(p, int) else f".{p}" for p in mistake["loc"])[1:]
    keys: tuple[str, ...] = complex.space_names if is_mesh else tuple(complex.space)
    if path.startswith("operators"):
        keys = contents.mesh_operators(complex) if is_mesh else contents.cell_operators(complex)
    causes = {
        "missing": "the key is missing",
        "model_type": "expected an object",
        "too_short": "the list is too short",
        "extra_forbidden": f"unknown key; for the {complex.title} complex"
        f" the keys are {', '.join(keys)}",
    }
    cause = causes.get(mistake["type"], mistake["msg"].replace("Input should be", "expected"))
    return f"{path[:100].encode('unicode_escape').decode()}: {cause}"
