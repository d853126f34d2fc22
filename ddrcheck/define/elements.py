"""The operators on an element, in the form in which the rest of ddrcheck uses them."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from ddrcheck.algebra.matrices.linear import Linear
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.polynomials import interval
from ddrcheck.algebra.polynomials.basis import flatten
from ddrcheck.algebra.polynomials.moments import Moments, projection
from ddrcheck.define.fields import CELL, Entries, Field, described, is_zero, matrix, shaped
from ddrcheck.define.operators import Components
from ddrcheck.define.unknowns import Space
from ddrcheck.discrete.families import Sides
from ddrcheck.discrete.interface import Setting
from ddrcheck.discrete.spaces import Block, LocalSpace
from ddrcheck.discrete.squares import Square
from ddrcheck.runtime.mistakes import Mistake, blamed


class Evaluation:
    """A `Reconstruction` for a space that was written in this language."""

    def __init__(
        self, space: type[Space], name: str, setting: Setting, blocks: Mapping[Block, Linear]
    ) -> None:
        self.element, self._setting = space(setting, name, blocks), setting
        self.space, self.blocks = setting.spaces[name], blocks

    def on_cell(self, operator: str) -> Moments[Linear]:
        field: Field = getattr(self.element, operator)
        assert field._moments
        return field._moments

    def on_edges(self, operator: str) -> list[Entries]:
        return [field._parts for field in getattr(self.element, operator)]

    def in_next(self, operator: str) -> dict[Block, Any]:
        if operator not in self._images:
            target, components = self._setting.target(operator), getattr(self.element, operator)
            with blamed(getattr(type(self.element), operator).line):
                self._images[operator] = self._stored(target, components)
        return self._images[operator]

    def stabilisation(self, name: str) -> Sequence[Square[Linear]]:
        squares: Sequence[Square[Linear]] = getattr(self.element, name)._terms
        return squares

    def surplus(self, operator: str) -> list[Sides]:
        getattr(self.element, operator)
        return [each for sides in self.element._surplus.get(operator, ()) for each in sides()]

    @cached_property
    def _images(self) -> dict[str, dict[Block, Any]]:
        return {}

    def _stored(self, target: LocalSpace, components: Components) -> dict[Block, Any]:
        T, keys, blocks = self.element._cell, [*target.bases, *target.shapes], {}
        given = {_key(name, keys, target.name): value for name, value in components.items()}
        if missing := [key for key in keys if key not in given]:
            raise Mistake(
                f"no value for {', '.join(missing)} of {target.name}; a zero is written 0"
            )
        for block, size in target.sizes.items():
            value: object = given[block.component]
            if isinstance(value, list) and block.entity != "cell":
                places = T._edges if block.entity == "edge" else T._vertices
                if len(value) != len(places):
                    raise Mistake(f"{block.component} needs one value for each {block.entity}")
                value = value[block.number]
            if is_zero(value):
                some = next(iter(self.blocks.values()))
                blocks[block] = some.premultiplied(Matrix.sparse(size, some.rows))
                continue
            try:
                blocks[block] = self._projected(target, block, shaped(value))
            except Mistake as mistake:
                raise Mistake(f"{block.component}: {mistake}") from None
        return blocks

    def _projected(self, target: LocalSpace, block: Block, field: Field) -> Any:
        T, basis = self.element._cell, target.bases.get(block.component)
        if field._role is not self.element._role:
            raise Mistake("the value must be made from the element's unknowns")
        entries = len(basis.fields) if basis else target.shapes[block.component].entries
        if (len(field), entries) == (3, 4):
            field = matrix(field[0], field[1], field[1], field[2])
        shaped(field, entries)
        if basis:
            if field._site != CELL:
                raise Mistake("expected a field on the cell")
            if field._moments:
                return field._moments.projection(basis).values
            return projection(target.cell, field._parts, basis).values
        shape = target.shapes[block.component]
        if block.entity == "vertex":
            return flatten(field[T._vertices[block.number]]._scaled(0), 0)
        parts = T._edges[block.number]._restricted(field)._scaled(-shape.times_length)
        return flatten(tuple(interval.projection(p, shape.degree) for p in parts), shape.degree)


def _key(name: object, keys: Sequence[str], space: str) -> str:
    """A component goes by its attribute's name, which may lack the place."""
    for key in keys:
        if name == key:
            return key
    for key in keys:
        if name == key.partition("_")[2]:
            return key
    raise Mistake(f"{space} has no component {described(name)}; there are {', '.join(keys)}")
