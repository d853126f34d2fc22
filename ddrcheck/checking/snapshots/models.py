"""The keys of a snapshot, for each complex. The JSON Schema is generated from these models.

The shape of an array depends on the rest of the file, so `entries.py` checks its content.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Annotated, Any, Literal, TypeVar

import numpy as np
from numpy.typing import NDArray
from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetPydanticSchema,
    StrictInt,
    WithJsonSchema,
    WrapValidator,
    create_model,
)

from ddrcheck.algebra.polynomials.basis import Basis
from ddrcheck.checking.snapshots import contents
from ddrcheck.checking.snapshots.versions import CELL_CONVENTIONS, MESH_CONVENTIONS
from ddrcheck.complexes import DEFAULT, with_ours
from ddrcheck.discrete.interface import Complex
from ddrcheck.runtime.limits import MAX_DEGREE

FORMAT = "ddrcheck-snapshot"
# Its first version. A snapshot is written in the lowest that can hold it.
MESH_FORMAT, MESH_VERSION = "ddrcheck-mesh-snapshot", 1
MAX_FIELD_DEGREE = MAX_DEGREE + 6

_NUMBER = {"type": ["number", "string"]}
_ENTRY = {"type": ["number", "string", "null"]}


def _array(items: Mapping[str, object], **sizes: int) -> dict[str, object]:
    return {"type": "array", "items": items, **sizes}


_VALUE = {"anyOf": [_ENTRY, _array(_ENTRY, minItems=2, maxItems=4)]}
Number = Annotated[object, WithJsonSchema(_NUMBER)]
Point = Annotated[list[object], WithJsonSchema(_array(_NUMBER, minItems=2, maxItems=2))]
Vector = Annotated[list[object], WithJsonSchema(_array(_ENTRY))]
Rows = Annotated[list[object], WithJsonSchema(_array(_array(_ENTRY)))]
Triplets = Annotated[
    list[object] | NDArray[np.float64],
    # The reader may have made an array of them, which is not to become a list again.
    GetPydanticSchema(lambda _, handler: handler(list[object])),
    WrapValidator(lambda given, check: given if isinstance(given, np.ndarray) else check(given)),
    WithJsonSchema(_array(_array(_ENTRY, minItems=3, maxItems=3))),
]
Functions = Annotated[
    list[object],
    WithJsonSchema(_array({"anyOf": [_ENTRY, _array(_VALUE)]})),
    Field(description="For each function, its values at the points; at a vertex, its one value."),
]
# Languages without integers print 4 as 4.0.
_WHOLE = BeforeValidator(lambda n: int(n) if isinstance(n, float) and n.is_integer() else n)
Index = Annotated[StrictInt, Field(ge=0), _WHOLE]
Sign = Annotated[Literal[1, -1], _WHOLE]
Triangle = Literal["upper", "lower"]


class _Closed(BaseModel):
    # A misspelt operator would otherwise be skipped in silence.
    model_config = ConfigDict(extra="forbid")


class GivenBlock(BaseModel):
    component: str
    edge: Index | None = None
    vertex: Index | None = None
    basis: Functions


class OnUnknowns(BaseModel):
    """A matrix whose rows are the unknowns of a space."""

    matrix: Rows


class OnBasis(OnUnknowns):
    """A matrix whose rows are coefficients on `basis`."""

    basis: Functions


class OnEdge(OnBasis):
    """An operator on one edge. Its columns are all the unknowns of its space."""

    edge: Index


class Interpolator(BaseModel):
    """Column j holds the unknowns of the interpolate of field j, a polynomial."""

    degree: Annotated[StrictInt, Field(ge=0, le=MAX_FIELD_DEGREE), _WHOLE]
    fields: Functions
    matrix: Rows


class Assembled(BaseModel):
    """Either `entries`, each [row, column, value], or a Matrix Market `file` beside this one."""

    entries: Triplets | None = None
    file: str | None = None


class GivenCell(BaseModel):
    vertices: list[Point]
    edges: list[Annotated[list[Index], Field(min_length=2, max_length=2)]]
    center: Point
    cell_points: list[Point]
    edge_points: Annotated[list[object], WithJsonSchema(_array(_NUMBER))]
    spaces: BaseModel

    def blocks(self, space: str) -> list[GivenBlock]:
        return getattr(self.spaces, space, None) or []


class MeshCell(GivenCell):
    unknowns: BaseModel


class GivenSolution(BaseModel):
    """It also has the material's parameters, and a vector for each space."""

    exact: str
    stabilisation: Number = None
    sigma_sign: Sign = 1


class GivenSystem(GivenSolution, Assembled):
    """It also has the material's parameters. An unknown that is condensed away has no row."""

    rows: BaseModel
    right_hand_side: Vector
    row_signs: tuple[Sign, Sign] = (1, 1)
    triangle: Triangle | None = None


class _Snapshot(BaseModel):
    """The types of the keys that depend on the complex are narrowed for each."""

    version: int
    implementation: str | None = None
    degree: int
    first_index: Annotated[Literal[0, 1], _WHOLE] = 0
    first_shown: Annotated[Literal[0, 1] | None, _WHOLE] = None


class CellSnapshot(GivenCell, _Snapshot):
    operators: BaseModel


class MeshSnapshot(_Snapshot):
    cells: Sequence[MeshCell]
    operators: BaseModel
    system: GivenSystem | None = None
    solution: GivenSolution | None = None


def declaring(
    snapshot: CellSnapshot | MeshSnapshot,
    values: Mapping[str, float | str],
    key: str = "stabilisation",
) -> CellSnapshot | MeshSnapshot:
    """The same with these values of a key, for some products or the solution."""
    holders = dict(snapshot) | dict(snapshot.operators)
    edited = {name: holders[name].model_copy(update={key: value}) for name, value in values.items()}
    solution = {"solution": edited.pop("solution")} if "solution" in edited else {}
    operators = snapshot.operators.model_copy(update=edited)
    return snapshot.model_copy(update={"operators": operators, **solution})


_Model = TypeVar("_Model", bound=BaseModel)


@cache
def cell_model(complex: Complex) -> type[CellSnapshot]:
    """The local operators on one polygon, in any bases."""
    kinds: dict[str, object] = dict.fromkeys(contents.interpolators(complex), Interpolator)
    for name in contents.cell_operators(complex):
        if name in complex.operator:
            values = contents.values(complex, name, complex.least_degree)
            on_polynomials = OnBasis if isinstance(values, Basis) else list[OnEdge]
            kinds[name] = OnUnknowns if isinstance(values, str) else on_polynomials
    return _model(
        complex,
        "snapshot",
        CellSnapshot,
        **_heading(
            complex, FORMAT, tuple(range(contents.least_version(complex), CELL_CONVENTIONS + 1))
        ),
        spaces=_optional(complex, "spaces", _blocks(complex, complex.space)),
        operators=_optional(complex, "operators", kinds | _products(complex, OnUnknowns)),
    )


@cache
def mesh_model(complex: Complex) -> type[MeshSnapshot]:
    """The cells of a mesh with their global unknowns, assembled operators, and a solution."""
    blocks = _blocks(complex, complex.space_names)
    cell: Any = _model(
        complex,
        "cell",
        MeshCell,
        spaces=_optional(complex, "cell_spaces", blocks),
        unknowns=_optional(complex, "unknowns", dict.fromkeys(blocks, list[Index])),
    )
    kinds = dict.fromkeys(complex.sequence, Assembled) | _products(complex, Assembled)
    operators = _optional(complex, "assembled", kinds)
    solution: object = type(None)
    system: object = type(None)
    if complex.scheme:
        places = dict.fromkeys(complex.space_names[-2:], list[Index | None])
        rows = _model(complex, "rows", _Closed, **places)
        system = _model(complex, "system", GivenSystem, **_material(complex), rows=rows) | None
        vectors = dict.fromkeys(complex.space_names[-2:], Vector)
        solution = (
            _model(complex, "solution", GivenSolution, **_material(complex), **vectors) | None
        )
    return _model(
        complex,
        "mesh_snapshot",
        MeshSnapshot,
        **_heading(complex, MESH_FORMAT, (MESH_VERSION, MESH_CONVENTIONS)),
        cells=Annotated[list[cell], Field(min_length=1)],
        operators=(operators, Field(default_factory=operators)),
        system=(system, None),
        solution=(solution, None),
    )


def schema(own: Complex | None = None) -> dict[str, object]:
    """The JSON Schema of both formats, for every complex."""
    from pydantic.json_schema import models_json_schema

    models = [model(each) for model in (cell_model, mesh_model) for each in with_ours(own)]
    choices, definitions = models_json_schema([(model, "validation") for model in models])
    dialect = "https://json-schema.org/draft/2020-12/schema"
    return {"$schema": dialect, "title": "Snapshot", "anyOf": [*choices.values()], **definitions}


def _model(complex: Complex, name: str, base: type[_Model], /, **keys: object) -> type[_Model]:
    fields: dict[str, Any] = {k: v if isinstance(v, tuple) else (v, ...) for k, v in keys.items()}
    return create_model(f"{complex.name}_{name}", __base__=base, **fields)


def _optional(complex: Complex, name: str, kinds: Mapping[str, Any]) -> type[BaseModel]:
    return _model(complex, name, _Closed, **{k: (kind | None, None) for k, kind in kinds.items()})


def _one_of(*choices: object) -> object:
    return Literal[choices]


def _heading(complex: Complex, format: str, versions: tuple[int, ...]) -> dict[str, object]:
    spellings = _one_of(complex.name, complex.name.replace("_", "-"))
    return {
        "format": _one_of(format),
        "version": _one_of(*versions),
        "complex": (spellings, DEFAULT if complex.name == DEFAULT else ...),
        "degree": Annotated[
            StrictInt, Field(ge=complex.least_degree, le=complex.greatest_degree), _WHOLE
        ],
    }


def _blocks(complex: Complex, spaces: Iterable[str]) -> dict[str, object]:
    lists: dict[str, object] = {}
    for space in spaces:
        names = tuple(complex.components(space, complex.least_degree))
        block: Any = _block(complex, space, names)
        lists[space] = list[block]
    return lists


@cache
def _block(complex: Complex, space: str, components: tuple[str, ...]) -> type[BaseModel]:
    return _model(complex, f"{space}_block", GivenBlock, component=_one_of(*components))


def _material(complex: Complex) -> dict[str, object]:
    return dict.fromkeys(complex.scheme.parameters if complex.scheme else (), Number)


def _products(complex: Complex, base: type[BaseModel]) -> dict[str, object]:
    weight = Number, Field(None, description='The factor on the stabilisation, or "any".')
    return {
        name: _model(
            complex,
            f"{name}_{base.__name__}",
            base,
            stabilisation=weight,
            triangle=(Triangle | None, None),
            **({} if name in complex.product else _material(complex)),
        )
        for name in contents.products(complex)
    }
