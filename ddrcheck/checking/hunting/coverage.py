"""What a hunt has seen, counted from the snapshots that came back and not from the requests."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence

from ddrcheck.checking.hunting.mesh_features import FEATURES, features
from ddrcheck.checking.judging.results import Comparison
from ddrcheck.geometry.polygon import Polygon
from ddrcheck.geometry.predicates import twice_area


class Coverage:
    def __init__(self) -> None:
        # The largest error of each check, and the checks that some snapshot left out.
        self.worst: dict[str, float] = {}
        # Why the largest error passed, if it is above the tolerance.
        self.excuses: dict[str, str] = {}
        self.skipped: set[str] = set()
        # The checks that passed or failed on some case, and how often each could not be judged.
        self.decided: set[str] = set()
        self.undecided: Counter[str] = Counter()
        self.asked_degrees: set[int] = set()
        self._degrees: Counter[int] = Counter()
        self._vertices: set[int] = set()
        self._clockwise = self._counter_clockwise = self._mixed = 0
        self._cells: set[int] = set()
        self._features: Counter[str] = Counter()
        # For each check and degree, what every snapshot so far has left unexercised.
        self._idle: dict[str, dict[int, set[str]]] = {}

    def add(self, polygons: Sequence[Polygon], comparison: Comparison, is_mesh: bool) -> None:
        for polygon in polygons:
            count = len(polygon.vertices)
            forwards = sum(j == (i + 1) % count for i, j in polygon.edges)
            clockwise = count - forwards if twice_area(polygon.vertices) > 0 else forwards
            self._clockwise += clockwise
            self._counter_clockwise += count - clockwise
            self._mixed += 0 < clockwise < count
            self._vertices.add(count)
        if is_mesh:
            self._cells.add(len(polygons))
            self._features.update(features(polygons))
        self._degrees[k := comparison.degree] += 1
        self.decided.update(c.name for c in comparison.checks if c.status in ("pass", "fail"))
        for check in comparison.checks:
            if check.status == "skipped":
                self.skipped.add(check.name)
            elif check.status == "inconclusive":
                self.undecided[check.name] += 1
            elif check.error is not None and math.isfinite(check.error):
                if check.error > max(comparison.tolerance, self.worst.get(check.name, 0)):
                    self.excuses[check.name] = "; ".join(check.notes)
                self.worst[check.name] = max(self.worst.get(check.name, 0), check.error)
                idle = {part.partition("[")[0] for part in check.unexercised}
                self._idle.setdefault(check.name, {}).setdefault(k, idle).intersection_update(idle)

    @property
    def snapshots(self) -> int:
        return self._degrees.total()

    @property
    def most_cells(self) -> int:
        """Of any mesh; 0 if there was none."""
        return max(self._cells, default=0)

    @property
    def unexercised(self) -> dict[str, list[str]]:
        """By check; and under "snapshots", what none of them had."""
        found: dict[str, list[str]] = {}
        for name, by_degree in self._idle.items():
            for part in sorted(set().union(*by_degree.values())):
                ks = [k for k, parts in by_degree.items() if part in parts]
                where = "" if len(ks) == len(by_degree) else f" (at {_listed(ks)})"
                found.setdefault(name, []).append(part + where)
        return found | ({"snapshots": absent} if (absent := self._absent()) else {})

    def as_dict(self) -> dict[str, int | list[int]]:
        return {
            "snapshots": self.snapshots,
            "degrees": sorted(self._degrees),
            "vertices": sorted(self._vertices),
            "clockwise_edges": self._clockwise,
            "counter_clockwise_edges": self._counter_clockwise,
            **({"cells": sorted(self._cells), **self._features} if self._cells else {}),
        }

    def _absent(self) -> list[str]:
        absent = []
        if not self._clockwise:
            absent.append("reversed edges (none ran clockwise, so ω_TE was always −1)")
        elif not self._counter_clockwise:
            absent.append("edges that are not reversed (all ran clockwise, so ω_TE was always +1)")
        elif not self._mixed:
            absent.append("a cell with both reversed edges and others")
        absent += [FEATURES[name] for name, count in self._features.items() if not count]
        if degrees := self.asked_degrees - set(self._degrees):
            absent.append(_listed(degrees))
        return absent if self._degrees else []


def _listed(degrees: Iterable[int]) -> str:
    return f"k = {', '.join(map(str, sorted(degrees)))}"
