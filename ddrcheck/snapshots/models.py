"""The snapshot format, version 1. The JSON Schema is generated from these models.

The shape of an array depends on the rest of the file, so `entries.py` checks its content.
"""

from typing import Annotated, Any, Literal

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StrictInt,
    ValidationError,
    WithJsonSchema,
)

from ddrcheck.errors import InputError
from ddrcheck.limits import MAX_DEGREE, MIN_DEGREE

FORMAT, VERSION = "ddrcheck-snapshot", 1
MAX_FIELD_DEGREE = MAX_DEGREE + 6

_NUMBER = {"type": ["number", "string"]}
_ENTRY = {"type": ["number", "string", "null"]}


def _array(items: dict[str, Any], **sizes: int) -> dict[str, Any]:
    return {"type": "array", "items": items, **sizes}


_VALUE = {"anyOf": [_ENTRY, _array(_ENTRY, minItems=2, maxItems=4)]}
Point = Annotated[list[Any], WithJsonSchema(_array(_NUMBER, minItems=2, maxItems=2))]
Rows = Annotated[list[Any], WithJsonSchema(_array(_array(_ENTRY)))]
Functions = Annotated[
    list[Any],
    WithJsonSchema(_array(_array(_VALUE))),
    Field(description="For each function, its values at the points; at a vertex, its one value."),
]
# Languages without integers print 4 as 4.0.
_WHOLE = BeforeValidator(lambda n: int(n) if isinstance(n, float) and n.is_integer() else n)
Index = Annotated[StrictInt, Field(ge=0), _WHOLE]


class _Closed(BaseModel):
    # A misspelt operator would otherwise be skipped in silence.
    model_config = ConfigDict(extra="forbid")


class _Block(BaseModel):
    edge: Index | None = None
    vertex: Index | None = None
    basis: Functions


class TensorBlock(_Block):
    """Consecutive unknowns of Σ: coefficients on `basis`."""

    component: Literal[
        "cell_hessian", "cell_complement", "edge_normal_normal", "edge_shear", "vertex_tensor"
    ]


class VectorBlock(_Block):
    """Consecutive unknowns of V: coefficients on `basis`."""

    component: Literal["cell_vector", "edge_vector", "vertex_vector", "vertex_gradient"]


class Spaces(_Closed):
    """The blocks of each space, in the order of the unknowns."""

    Sigma: list[TensorBlock] | None = None
    V: list[VectorBlock] | None = None


class OnUnknowns(BaseModel):
    """A matrix whose rows are the unknowns of Σ."""

    matrix: Rows


class OnBasis(OnUnknowns):
    """A matrix whose rows are coefficients on `basis`."""

    basis: Functions


class OnEdge(OnBasis):
    """The potential on one edge. Its columns are all the unknowns of Σ."""

    edge: Index


class Interpolator(BaseModel):
    """Column j holds the unknowns of the interpolate of field j, a polynomial."""

    degree: Annotated[StrictInt, Field(ge=0, le=MAX_FIELD_DEGREE), _WHOLE]
    fields: Functions
    matrix: Rows


class Operators(_Closed):
    """Any of them, in the order in which they are built and checked."""

    vector_interpolator: Interpolator | None = None
    tensor_interpolator: Interpolator | None = None
    full_sym_curl: OnBasis | None = None
    sym_curl: OnUnknowns | None = None
    vector_potential: OnBasis | None = None
    edge_potential: list[OnEdge] | None = None
    div_div: OnBasis | None = None
    tensor_potential: OnBasis | None = None
    l2_product: OnUnknowns | None = None


class Snapshot(BaseModel):
    """The local operators of the plates complex on one polygon, in any bases."""

    format: Literal["ddrcheck-snapshot"]
    version: Literal[1]
    implementation: str = ""
    degree: Annotated[StrictInt, Field(ge=MIN_DEGREE, le=MAX_DEGREE), _WHOLE]
    vertices: list[Point]
    edges: list[Annotated[list[Index], Field(min_length=2, max_length=2)]]
    center: Point
    cell_points: list[Point]
    edge_points: Annotated[list[Any], WithJsonSchema(_array(_NUMBER))]
    spaces: Spaces
    operators: Operators


def validated(data: object) -> Snapshot:
    """The model, or one message with the JSON path of the first mistake."""
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise InputError(f'not a snapshot: expected an object with "format": "{FORMAT}"')
    try:
        return Snapshot.model_validate(data)
    except ValidationError as error:
        first = error.errors()[0]
        path = "".join(f"[{p}]" if isinstance(p, int) else f".{p}" for p in first["loc"])[1:]
        model = Operators if path.startswith("operators") else Spaces
        causes = {
            "missing": "the key is missing",
            "model_type": "expected an object",
            "extra_forbidden": f"unknown key; the keys are {', '.join(model.model_fields)}",
        }
        cause = causes.get(first["type"], first["msg"].replace("Input should be", "expected"))
        raise InputError(f"{path[:100].encode('unicode_escape').decode()}: {cause}") from None


def schema() -> dict[str, Any]:
    """The JSON Schema of the format."""
    dialect = "https://json-schema.org/draft/2020-12/schema"
    return {"$schema": dialect, **Snapshot.model_json_schema()}
