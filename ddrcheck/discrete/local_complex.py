"""A complex on one polygon at one degree."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from ddrcheck.algebra.matrices.blocks import BlockRow
from ddrcheck.algebra.matrices.linear import L
from ddrcheck.algebra.matrices.matrix import Matrix
from ddrcheck.algebra.polynomials.basis import Basis, flatten, monomial_basis
from ddrcheck.algebra.polynomials.cell import ExactCell
from ddrcheck.algebra.polynomials.polynomial import Parts
from ddrcheck.discrete.families import Column, Family, Reconstruction
from ddrcheck.discrete.homology import Arrow, Homology
from ddrcheck.discrete.interface import LAST_COMPONENT, LAST_SPACE, Complex
from ddrcheck.discrete.spaces import Block, LocalSpace
from ddrcheck.discrete.verdict import Verdict
from ddrcheck.geometry.polygon import Polygon


class LocalComplex:
    """The spaces and operators that users get, and the families on which claims try them."""

    cell_type = ExactCell

    def __init__(
        self, complex: Complex, polygon: Polygon, degree: int, as_printed: bool = False
    ) -> None:
        self.complex, self.polygon, self.k = complex, polygon, complex.checked_degree(degree)
        self.as_printed = complex.checked_signs(as_printed)
        # Some claims rest on others.
        self.verdicts: dict[str, Verdict] = {}
        self._families: dict[tuple[str, int | None], Family] = {}
        self._targets: dict[str, LocalSpace] = {}
        self._images: dict[int, Family] = {}

    @cached_property
    def cell(self) -> ExactCell:
        return self.cell_type(self.polygon)

    @property
    def members(self) -> Sequence["LocalComplex"]:
        """The complex on each single polygon that this stands for."""
        return [self]

    @cached_property
    def chain(self) -> dict[str, LocalSpace]:
        """Every space of the sequence, P included."""
        components = self.complex.components
        names = self.complex.space_names
        return {name: LocalSpace.of(name, self.cell, components(name, self.k)) for name in names}

    @cached_property
    def spaces(self) -> dict[str, LocalSpace]:
        """Those that have an interpolator and operators."""
        return {name: self.chain[name] for name in self.complex.space}

    def target(self, operator: str) -> LocalSpace:
        """The next space, or the polynomials on the cell or on the edges."""
        target = self.complex.operator[operator].target
        if isinstance(target, str):
            return self.spaces[target]
        if operator not in self._targets:
            values = target(self.k)
            components = {"cell" if isinstance(values, Basis) else "edge": values}
            self._targets[operator] = LocalSpace.of(operator, self.cell, components)
        return self._targets[operator]

    def following(self, operator: str) -> LocalSpace:
        """The space into which an operator of the sequence leads."""
        return self.chain[self.complex.space_names[self.complex.sequence.index(operator) + 1]]

    def interpolate(self, space: str, fields: Parts[L]) -> dict[Block, L]:
        """The stored unknowns of the interpolates of polynomial fields."""
        return self.chain[space].interpolate(fields)

    def reconstruct(self, space: str, blocks: Mapping[Block, L]) -> Reconstruction:
        """The operators on elements given by their stored unknowns."""
        return self.complex.space[space].reconstruct(self, blocks)

    def rows(self, operator: str, reconstruction: Reconstruction) -> Mapping[Block, Any]:
        """The value of an operator of the sequence, as stored unknowns of the next space."""
        if (space := self.following(operator)).name == LAST_SPACE:
            value = reconstruction.on_cell(operator).projection(space.bases[LAST_COMPONENT])
            return {Block(LAST_COMPONENT): value.values}
        rows, misprint = reconstruction.in_next(operator), self.complex.operator[operator].misprint
        if self.as_printed and misprint:
            return {b: -row if b.component in misprint[0] else row for b, row in rows.items()}
        return rows

    def image(self, operator: str, reconstruction: Reconstruction) -> dict[Block, Any]:
        """Stored unknowns in the next space; otherwise coefficients on monomials."""
        target = self.target(operator)
        if target.name in self.spaces:
            return dict(self.rows(operator, reconstruction))
        if target.bases:
            field = reconstruction.on_cell(operator).field
            return {Block("cell"): flatten(field, target.bases["cell"].degree)}
        traces, degree = reconstruction.on_edges(operator), target.shapes["edge"].degree
        return {Block("edge", e): flatten(trace, degree) for e, trace in enumerate(traces)}

    def reproduced_degree(self, space: str) -> int:
        return self.complex.space[space].reproduced_degree(self.k)

    @cached_property
    def probe_degree(self) -> int:
        """Interpolators and commutation are tried on the first degree that no space reproduces."""
        return max(map(self.reproduced_degree, self.complex.space)) + 1

    def every(self, space: str) -> Family:
        """A whole basis of a space. The operators on it are their matrices."""
        if (space, None) not in self._families:
            self._families[space, None] = self._every(space)
        return self._families[space, None]

    def fields(self, basis: Basis) -> Family:
        """Some fields, on which no operator is run."""
        return replace(self.every(self.complex.spaces[0].name), fields=basis.fields, blocks={})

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

    def images(self, step: int) -> Family:
        """The images of a whole basis under an operator of the sequence, which are not in P."""
        if step not in self._images:
            self._images[step] = self._image_family(step)
        return self._images[step]

    @cached_property
    def kernel(self) -> Family:
        """The interpolates of the fields that the first operator should annihilate."""
        assert self.complex.kernel
        return self._interpolated(self.complex.spaces[0].name, self.complex.kernel.fields)

    @cached_property
    def homology(self) -> Homology:
        arrows = []
        for name, source in zip(self.complex.sequence, self.spaces.values(), strict=False):
            values = self.rows(name, self.every(source.name).reconstruction)
            rows = {block: row.resolved() for block, row in values.items()}
            images = self.following(name).panels.gathered(rows)
            arrows.append(Arrow(source.panels.sizes, rows, images))
        panels = self.kernel.panels() if self.complex.kernel else {}
        candidates = {key: BlockRow(part.rows, {0: part}) for key, part in panels.items()}
        return Homology(self.complex, arrows, candidates)

    def stray(self, step: int) -> Column | None:
        """A basis element whose image under this operator the next one does not annihilate."""
        arrows = self.homology.arrows
        if all(self.homology.annihilates[step : step + 1]):
            return None
        products = (row.applied(arrows[step].images) for row in arrows[step + 1].rows.values())
        return next(filter(None, map(self.images(step).first_column, products)))

    def _interpolated(self, space: str, fields: Parts[Matrix]) -> Family:
        return self.every(space).on_fields(fields, self.interpolate(space, fields))

    def _image_family(self, step: int) -> Family:
        source, target = self.complex.space_names[step : step + 2]
        arrow = self.homology.arrows[step]
        return self.every(target).on_images(self.every(source), arrow.rows, arrow.images)

    def _every(self, name: str) -> Family:
        space = self.spaces[name]
        return Family.whole(space, self.reconstruct(name, space.panels.identity))

    def __reduce__(self) -> tuple[type["LocalComplex"], tuple[Complex, Polygon, int, bool]]:
        return LocalComplex, (self.complex, self.polygon, self.k, self.as_printed)
