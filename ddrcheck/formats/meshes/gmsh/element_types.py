"""Gmsh's element types, as its `getElementProperties` gives them."""

from ddrcheck.formats.meshes.higher_order import ElementKind
from ddrcheck.runtime.errors import InputError, quoted

# The types by rising order, from 1 to 10. Incomplete ones have no interior nodes.
_LINES = (1, 8, 26, 27, 28, 62, 63, 64, 65, 66)
_TRIANGLES = (2, 9, 21, 23, 25, 42, 43, 44, 45, 46)
_INCOMPLETE_TRIANGLES = (2, 9, 20, 22, 24, 52, 53, 54, 55, 56)
_QUADRILATERALS = (3, 10, 36, 37, 38, 47, 48, 49, 50, 51)
_INCOMPLETE_QUADRILATERALS = (3, 16, 39, 40, 41, 57, 58, 59, 60, 61)
_POINT = 15
_SOLIDS = {4, 5, 6, 7, 11, 12, 13, 14, 17, 18, 19, 29, 30, 31, 32, 33, 35, 137}
_SOLIDS |= {*range(71, 84), *range(87, 133)}

_TYPES = {
    _POINT: (ElementKind.LINE, 1),
    **{kind: (ElementKind.LINE, p + 1) for p, kind in enumerate(_LINES, 1)},
    **{
        kind: (ElementKind.TRIANGLE, (p + 1) * (p + 2) // 2) for p, kind in enumerate(_TRIANGLES, 1)
    },
    **{kind: (ElementKind.TRIANGLE, 3 * p) for p, kind in enumerate(_INCOMPLETE_TRIANGLES, 1)},
    **{
        kind: (ElementKind.QUADRILATERAL, (p + 1) ** 2) for p, kind in enumerate(_QUADRILATERALS, 1)
    },
    **{
        kind: (ElementKind.QUADRILATERAL, 4 * p)
        for p, kind in enumerate(_INCOMPLETE_QUADRILATERALS, 1)
    },
}


def element_type(kind: int) -> tuple[ElementKind, int]:
    """The shape and the number of nodes of an element of dimension up to 2."""
    if kind in _SOLIDS:
        raise InputError(f"the mesh is three-dimensional: elements of type {kind} are solids")
    if kind not in _TYPES:
        raise InputError(f"elements of type {quoted(kind)} are not supported")
    return _TYPES[kind]
