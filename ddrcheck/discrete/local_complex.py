"""A complex on one polygon at one degree."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from ddrcheck.algebra.matrices.blocks import BlockRow
from ddrcheck.algebra.matrices.linear import L
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.polynomials.basis import Basis, flatten, monomial_basis
from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.algebra.polynomials.polynomial import Parts
from ddrcheck.discrete.families import Column, Family
from ddrcheck.discrete.homology import Homology
from ddrcheck.discrete.interface import Complex
from ddrcheck.discrete.spaces import Block, LocalSpace
from ddrcheck.geometry.polygon import Polygon


class LocalComplex:
    """The spaces and operators that users get, and the families on which claims try them."""

    cell_type = ExactCell

    def __init__(
        self, complex: Complex, polygon: Polygon, degree: int, as_printed: bool = False
    ) -> None:
        self.complex, self.polygon, self.k = complex, polygon, complex.checked_degree(degree)
        self.as_printed = complex.checked_signs(as_printed)
        self._families: dict[tuple[str, int | None], Family] = {}

    @cached_property
    def cell(self) -> ExactCell:
        return self.cell_type(self.polygon)

    @property
    def members(self) -> Sequence["LocalComplex"]:
        """The complex on each single polygon that this stands for."""
        return [self]

    @cached_property
    def spaces(self) -> dict[str, LocalSpace]:
        return {
            s.name: LocalSpace.of(s.name, self.cell, s.components(self.k))
            for s in self.complex.spaces
        }

    def target(self, operator: str) -> LocalSpace:
        """The other space, or the polynomials on the cell or on the edges."""
        target = self.complex.operator[operator].target
        if isinstance(target, str):
            return self.spaces[target]
        values = target(self.k)
        return LocalSpace.of(
            operator, self.cell, {"cell" if isinstance(values, Basis) else "edge": values}
        )

    def interpolate(self, space: str, fields: Parts[L]) -> dict[Block, L]:
        """The stored unknowns of the interpolates of polynomial fields."""
        return dict(self.complex.space[space].interpolate(self.cell, self.k, fields).blocks)

    def reconstruct(self, space: str, blocks: Mapping[Block, L]) -> Any:
        """The operators on elements given by their stored unknowns."""
        return self.complex.space[space].reconstruct(self, blocks)

    def image(self, operator: str, reconstruction: Any) -> dict[Block, Any]:
        """Stored unknowns in the other space; otherwise coefficients on monomials."""
        image, target = self.complex.operator[operator].image(reconstruction), self.target(operator)
        if target.name in self.spaces:
            return dict(image)
        if target.bases:
            return {Block("cell"): flatten(image.field, target.bases["cell"].degree)}
        degree = target.shapes["edge"].degree
        return {Block("edge", e): flatten(trace, degree) for e, trace in enumerate(image)}

    def reproduced_degree(self, space: str) -> int:
        return self.k + self.complex.space[space].excess

    @property
    def probe_degree(self) -> int:
        return self.k + self.complex.probe_excess

    def every(self, space: str) -> Family:
        """A whole basis of a space. The operators on it are their matrices."""
        if (space, None) not in self._families:
            self._families[space, None] = self._every(space)
        return self._families[space, None]

    def polynomials(self, space: str, degree: int) -> Family:
        """The interpolates of a basis of P^degree."""
        if (space, degree) not in self._families:
            basis = monomial_basis(degree, self.complex.space[space].entries)
            self._families[space, degree] = self.interpolates(space, basis.fields)
        return self._families[space, degree]

    def interpolates(self, space: str, fields: Parts[Matrix]) -> Family:
        """The interpolates of fields up to the probe degree combine those of its monomials."""
        monomials = monomial_basis(self.probe_degree, self.complex.space[space].entries)
        if fields is not monomials.fields and (combined := monomials.coordinates(fields)):
            return self.polynomials(space, self.probe_degree).combined(fields, combined)
        return self._interpolated(space, fields)

    @cached_property
    def derivatives(self) -> Family:
        """The images, in the second space, of a whole basis of the first."""
        first, second = self.complex.spaces
        return self.every(second.name).on_images(
            self.every(first.name), self.homology.first, self.homology.images
        )

    @cached_property
    def kernel(self) -> Family:
        """The interpolates of the fields that the first operator should annihilate."""
        return self._interpolated(self.complex.spaces[0].name, self.complex.kernel())

    @cached_property
    def homology(self) -> Homology:
        complex = self.complex
        first, second = (complex.operator[name] for name in complex.sequence)
        source, middle = self.spaces[first.source], self.spaces[second.source]
        images = first.image(self.every(first.source).reconstruction)
        rows = {block: row.resolved() for block, row in images.items()}
        last = second.image(self.every(second.source).reconstruction).values.resolved()
        candidates = self.kernel.panels()
        return Homology(
            complex,
            source.panels.sizes,
            rows,
            middle.panels.gathered(rows),
            [last],
            {key: BlockRow(part.rows, {0: part}) for key, part in candidates.items()},
        )

    def stray(self) -> Column | None:
        """A basis element of the first space that the two operators do not annihilate."""
        if self.homology.is_complex:
            return None
        return self.derivatives.first_column(self.homology.second[0].applied(self.homology.images))

    def _interpolated(self, space: str, fields: Parts[Matrix]) -> Family:
        letter = self.complex.space[space].letter
        return self.every(space).on_fields(letter, fields, self.interpolate(space, fields))

    def _every(self, name: str) -> Family:
        space = self.spaces[name]
        return Family.whole(space, self.reconstruct(name, space.panels.identity))

    def __reduce__(self) -> tuple[Any, ...]:
        return LocalComplex, (self.complex, self.polygon, self.k, self.as_printed)
