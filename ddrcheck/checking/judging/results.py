"""What a comparison finds."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from ddrcheck.complexes import DEFAULT
from ddrcheck.discrete.spaces import Block

ABSENT = ("not in the snapshot",)
Outcome = Literal["pass", "fail", "inconclusive"]


def worst_outcome(statuses: Iterable[str]) -> Outcome:
    """A failure outweighs a doubt, and a doubt any number of passes."""
    found = set(statuses)
    return "fail" if "fail" in found else "inconclusive" if "inconclusive" in found else "pass"


@dataclass(frozen=True)
class Place:
    """A component on the cell, an edge or a vertex, as a "row" or "column" block of a matrix.

    In a mesh, `cells` are those that have it, and `edge` or `vertex` is its number in the first.
    `points` are the vertex, the ends of the edge, or the centroid of the cell.
    """

    component: str
    edge: int | None
    vertex: int | None
    error: float
    side: str = ""
    cells: tuple[int, ...] = ()
    points: tuple[tuple[float, float], ...] = ()
    # The number that messages give the first cell, edge or vertex. The fields count from 0.
    first_shown: int = 0

    @staticmethod
    def of(block: Block, error: float, side: str = "") -> "Place":
        edge, vertex = (block.number if block.entity == e else None for e in ("edge", "vertex"))
        return Place(block.component, edge, vertex, error, side)

    @property
    def block(self) -> Block:
        return Block(self.component, self.edge or self.vertex or 0)

    @property
    def site(self) -> str:
        """In a mesh: the same without its cells."""
        points = " to ".join(f"({x:.6g}, {y:.6g})" for x, y in self.points)
        if self.edge is not None:
            return f"{self.component} on the edge from {points}".removeprefix("edge on ")
        return f"{self.component} {'around' if self.vertex is None else 'at the vertex'} {points}"

    def with_error(self) -> str:
        return f"{self} ({self.error:.1e})" if math.isfinite(self.error) else str(self)

    def as_dict(self) -> dict[str, Any]:
        in_mesh = {"cells": [*self.cells], "points": [*map(list, self.points)]}
        fields = {key: value for key, value in vars(self).items() if key != "first_shown"}
        return fields | in_mesh | {"error": _finite(self.error)}

    def __str__(self) -> str:
        first = self.first_shown
        if self.component == "cell" and self.cells:
            return self.site.replace("cell", f"cell {self.cells[0] + first},")
        if self.cells:
            *others, last = (str(cell + first) for cell in self.cells)
            return f"{self.site} in " + (
                f"cells {', '.join(others)} and {last}" if others else f"cell {last}"
            )
        if self.edge is not None:
            return f"{self.component} on edge {self.edge + first}".removeprefix("edge on ")
        return self.component + ("" if self.vertex is None else f" at vertex {self.vertex + first}")


class Eigenvalues(NamedTuple):
    """Of a product, relative to the paper's."""

    least: float
    greatest: float

    def __str__(self) -> str:
        return (
            f"eigenvalues relative to the paper's product: {self.least:.4g} to {self.greatest:.4g}"
        )


@dataclass(frozen=True)
class Check:
    """One operator or identity. `places` are the blocks above the tolerance, worst first.

    It is "skipped" if it was not given, and "inconclusive" if it was given but could not be
    judged, or a gross fault in it could hide; `remedy` then says what would settle it.
    `unexercised` are the parts on which a fault could not have shown.
    """

    name: str
    status: Literal["pass", "fail", "inconclusive", "skipped"]
    error: float | None = None
    places: tuple[Place, ...] = ()
    notes: tuple[str, ...] = ()
    unexercised: tuple[str, ...] = ()
    eigenvalues: Eigenvalues | None = None
    remedy: str | None = None

    def as_dict(self) -> dict[str, Any]:
        places = [place.as_dict() for place in self.places]
        return vars(self) | {
            "error": _finite(self.error),
            "places": places,
            "notes": [*self.notes],
            "eigenvalues": self.eigenvalues and self.eigenvalues._asdict(),
        }

    def explanation(self) -> list[str]:
        """Where it fails and why, in lines."""
        lines = []
        for side in dict.fromkeys(place.side for place in self.places):
            places = [place.with_error() for place in self.places if place.side == side]
            start = f"in {side + 's of ' if side else ''}"
            if self.places[0].cells:
                more = f"; and in {len(places) - 3} more" if places[3:] else ""
                lines += [start + place for place in places[:3]]
            else:
                more = f", and {len(places) - 4} more" if places[4:] else ""
                lines.append(start + ", ".join(places[:4]))
            lines[-1] += more
        return lines + self.remarks()

    def remarks(self) -> list[str]:
        """The explanation without the places."""
        lines = [*self.notes, *([str(self.eigenvalues)] if self.eigenvalues else [])]
        lines += [f"to settle it, {self.remedy}"] if self.remedy else []
        return lines + [f"not exercised: {', '.join(self.unexercised)}"] * bool(self.unexercised)


@dataclass(frozen=True)
class Comparison:
    """The checks on one snapshot. It is true in an `if` or an `assert` only for a pass."""

    source: str
    implementation: str
    degree: int
    tolerance: float
    checks: tuple[Check, ...] = field(repr=False)
    complex: str = DEFAULT
    first_shown: int = 0

    @property
    def culprit(self) -> str | None:
        """The first check that fails. Later operators are built from earlier ones."""
        return next((check.name for check in self.checks if check.status == "fail"), None)

    @property
    def verdict(self) -> Outcome:
        """It is "fail" if a check fails, else "inconclusive" if one is, and else "pass"."""
        return worst_outcome(check.status for check in self.checks)

    @property
    def ok(self) -> bool:
        return self.verdict == "pass"

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        for check in self.checks:
            if check.status == "fail":
                size = (
                    "" if _finite(check.error) is None else f", with an error of {check.error:.1e}"
                )
                return "\n  ".join([f"the culprit is {check.name}{size}", *check.explanation()])
        if undecided := [check for check in self.checks if check.status == "inconclusive"]:
            names = ", ".join(check.name for check in undecided)
            lines = dict.fromkeys(line for check in undecided for line in check.explanation())
            return "\n  ".join(
                [f"nothing was shown wrong, but {names} could not be judged", *lines]
            )
        gaps = [
            f"; not exercised in {check.name}: {', '.join(check.unexercised)}"
            for check in self.checks
            if check.unexercised
        ]
        return f"everything given agrees with the reference to {self.tolerance:g}{''.join(gaps)}"

    def as_dict(self) -> dict[str, Any]:
        """As `ddrcheck compare --json` prints it. An error that is not finite is null."""
        checks = [check.as_dict() for check in self.checks]
        outcome = {"ok": self.ok, "verdict": self.verdict, "culprit": self.culprit}
        return vars(self) | outcome | {"checks": checks}


def cells_text(cells: Iterable[int]) -> str:
    listed = list(map(str, cells))
    more = f" and {len(listed) - 6} more" if listed[6:] else ""
    return f"cell{'s' * bool(listed[1:])} {', '.join(listed[:6])}{more}"


def _finite(error: float | None) -> float | None:
    return error if error is not None and math.isfinite(error) else None
