"""Why a solution is wrong. Its error spreads over the mesh, but its residual stays at the fault."""

import numpy as np

from ddrcheck.checking.judging.causes import weight_causes
from ddrcheck.checking.judging.discrepancy import Doubles
from ddrcheck.checking.judging.meshes.locating import (
    boundary_mask,
    places_above,
    worst_first,
)
from ddrcheck.checking.judging.results import Place, cells_text
from ddrcheck.checking.judging.standard import Standard
from ddrcheck.checking.judging.weights import (
    STABILISATION,
    UNEXPLAINED,
    Weight,
    fitted_weight,
    meant_weight,
)
from ddrcheck.checking.snapshots.meshes.global_frame import GlobalFrame
from ddrcheck.checking.snapshots.meshes.manufactured import Manufactured
from ddrcheck.checking.snapshots.meshes.saddle_point import SaddlePoint

_LOAD = "the load"
_QUADRATURE = "u is no polynomial, so the errors of your quadratures count; try a polynomial"


def data_parts(frame: GlobalFrame, system: SaddlePoint, solution: Doubles) -> dict[str, Doubles]:
    """What doubling each datum would add to the right-hand side. The stabilisation is the last."""
    assert frame.complex.scheme
    blocks, meanings = (
        frame.blocks[frame.complex.space_names[-2]],
        frame.complex.scheme.boundary_data,
    )
    parts = {_LOAD: system.right * (np.arange(system.size) >= system.split)}
    for component, meaning in meanings.items():
        rows = [i for (_, b), own in blocks.items() if b.component == component for i in own]
        parts[f"the boundary term with {meaning}"] = part = np.zeros(system.size)
        part[rows] = system.right[rows]
    stabilised = [
        np.pad(-share.stabilisation @ solution[own[:count]], (0, len(own) - count))
        for share, own in zip(system.shares, system.indices, strict=True)
        for count in [len(share.stabilisation)]
    ]
    return parts | {STABILISATION: system.summed(stabilised)}


class Residual:
    """Of their solution in the reference's equations, each relative to the terms that it adds."""

    def __init__(
        self,
        frame: GlobalFrame,
        system: SaddlePoint,
        problem: Manufactured,
        theirs: Doubles,
        terms: list[Doubles],
    ) -> None:
        self._frame, self._system, self._problem, self._theirs = frame, system, problem, theirs
        scales = system.summed(terms)
        # Where the solution happens to be small, its round-off is not.
        for part in np.split(scales, [system.split]):
            part += 1e-3 * np.median(part) + 1e-300
        self._values = -system.residual(theirs) / scales
        self._parts = {n: part / scales for n, part in data_parts(frame, system, theirs).items()}
        self._is_balance = np.arange(system.size) >= system.split

    @property
    def size(self) -> float:
        return float(np.abs(self._values).max())

    def places(self) -> tuple[Place, ...]:
        floor = UNEXPLAINED * self.size
        parts = np.split(self._values, [self._system.split])
        return worst_first(
            place
            for space, part in zip(self._frame.complex.space_names[-2:], parts, strict=True)
            for place in places_above(self._frame, space, part, floor, "equation")
        )

    def data_factors(self, unexplained: float = UNEXPLAINED) -> list[Weight]:
        """One factor on a datum, or on the stabilisation, that explains the residual."""
        load, *boundary, _ = self._parts.values()
        whole = {"the whole boundary term": np.sum(boundary, axis=0)}
        whole["the whole solution"] = load + np.sum(boundary, axis=0)
        return fitted_weight(self._values, self._parts | whole, unexplained)

    def causes(self, ours: Doubles | None, standard: Standard) -> list[str]:
        """`ours` is the reference's solution, if there is one."""
        weights = self.data_factors() or ([] if ours is None else self._field_factors(ours))
        lines = weight_causes(weights := weights or self.data_factors(0.1))
        if weight := meant_weight(weights, float(self._problem.weighting.weight)):
            standard.stabilisations["solution"] = weight
        # On a small mesh nearly every equation is on the boundary, whatever the cause.
        if not weights or any("boundary" in weight.part for weight in weights):
            lines += self._boundary(bool(weights)) or ([] if weights else self._elsewhere())
        standard.patterned |= {"solution"} if lines else set()
        if not weights and self._problem.degree is None:
            lines.append(_QUADRATURE)
        if not lines:
            lines.append(
                "it is wrong inside the mesh: if the assembled operators pass, look at the static"
                " condensation and the linear solve"
            )
        return lines

    def _is_within(self, mask: np.typing.NDArray[np.bool_]) -> bool:
        return bool(np.abs(self._values * ~mask).max() < UNEXPLAINED * self.size)

    def _field_factors(self, ours: Doubles) -> list[Weight]:
        """Another convention for one of the two fields, such as its sign."""
        masks = ~self._is_balance, self._is_balance
        sizes = np.select(masks, [np.abs(ours[mask]).max() or 1 for mask in masks])
        names = (f"solution.{space}" for space in self._frame.complex.space_names[-2:])
        parts = {name: ours / sizes * mask for name, mask in zip(names, masks, strict=True)}
        return fitted_weight((self._theirs - ours) / sizes, parts)

    def _boundary(self, is_named: bool) -> list[str]:
        outer = boundary_mask(self._frame, self._frame.complex.space_names[-2])
        if not self._is_within(np.pad(outer, (0, self._system.size - len(outer)))):
            return []
        lines = ["it is wrong only on the boundary: look at the boundary term"]
        for name, part in [] if is_named else list(self._parts.items())[1:-1]:
            weights = fitted_weight(self._values * (part != 0), {name: part})
            lines += weight_causes([w for w in weights if abs(w.factor - 1) > 1e3 * w.uncertainty])
        return lines

    def _elsewhere(self) -> list[str]:
        system, sizes = self._system, np.abs(self._values)
        if self._is_within(self._is_balance):
            rows = [own[own >= system.split] for own in system.indices]
            floor, load = UNEXPLAINED * sizes.max(), self._parts[_LOAD]
            cells = [cell for cell, own in enumerate(rows) if sizes[own].max() > floor]
            faulty = np.concatenate([rows[cell] for cell in cells])
            name = f"{_LOAD} in {cells_text(cells)}"
            weights = fitted_weight(self._values[faulty], {name: load[faulty]})
            return weight_causes(weights) or [f"{name} is wrong: look at its quadrature"]
        at_fault = np.flatnonzero(sizes > UNEXPLAINED * sizes.max())
        for cell, own in enumerate(system.indices if system.indices[1:] else ()):
            if len(at_fault) <= len(own) and np.isin(at_fault, own).all():
                return [
                    f"only equations of cell {cell} fail: is it left out, or assembled wrongly?"
                ]
        if self._is_within(np.bincount(np.concatenate(system.indices)) > 1):
            return [
                "only equations that cells share fail: are entries overwritten instead of added,"
                " or unknowns not shared in the solve?"
            ]
        return []
