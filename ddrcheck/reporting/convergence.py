"""Errors against the mesh size: rates, a table and a log-log plot."""

import math
import os
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from itertools import pairwise
from typing import Any

from ddrcheck.figures import save_figure
from ddrcheck.reporting.tables import Table, printable
from ddrcheck.solver import PlateSolution


@dataclass(frozen=True)
class Series:
    """One degree on a sequence of meshes. Theorem 6 predicts the rate ℓ + 1 = k."""

    source: str
    degree: int
    meshes: list[str]
    h: list[float]
    unknowns: list[int]
    error: list[float]
    energy_error: list[float]

    @staticmethod
    def of(source: str, degree: int, solutions: Iterable[PlateSolution]) -> "Series":
        rows = [(s.mesh.name, s.h, s.unknowns, s.error, s.energy_error) for s in solutions]
        return Series(source, degree, *map(list, zip(*rows, strict=True)))

    @property
    def rates(self) -> list[float | None]:
        """Between each mesh and the next; None where h is the same or an error is zero."""
        return [
            math.log(e / f) / math.log(g / h) if e and f and not math.isclose(g, h) else None
            for (g, e), (h, f) in pairwise(zip(self.h, self.error, strict=True))
        ]

    def as_dict(self) -> dict[str, Any]:
        return asdict(self) | {"rates": self.rates, "predicted_rate": self.degree}


def convergence_table(series: Sequence[Series]) -> Table:
    rows = [
        (
            mesh,
            one.degree,
            f"{h:.4g}",
            size,
            f"{error:.3e}",
            "" if rate is None else f"{rate:.2f}",
            one.degree,
        )
        for one in series
        for mesh, h, size, error, rate in zip(
            one.meshes, one.h, one.unknowns, one.error, [None, *one.rates], strict=True
        )
    ]
    return Table(("mesh", "k", "h", "unknowns", "error", "rate", "predicted"), rows)


def plot_convergence(path: str | os.PathLike[str], series: Sequence[Series]) -> None:
    """A panel for each source, with the predicted slopes dotted."""
    from matplotlib.figure import Figure
    from matplotlib.ticker import NullFormatter

    sources = list(dict.fromkeys(one.source for one in series))
    columns = min(2, len(sources))
    rows = math.ceil(len(sources) / columns)
    figure = Figure(figsize=(4.8 * columns, 3.8 * rows), layout="constrained")
    for number, source in enumerate(sources, 1):
        axes = figure.add_subplot(rows, columns, number, xscale="log", yscale="log")
        for one in series:
            if one.source == source and any(one.error):
                k, (finest, least) = one.degree, min(zip(one.h, one.error, strict=True))
                (line,) = axes.plot(one.h, one.error, "o-", label=f"k = {k} (ℓ = {k - 1})")
                slope = [least / 3 * (h / finest) ** k for h in one.h]
                axes.plot(one.h, slope, ":", color=line.get_color())
        axes.plot([], [], ":", color="grey", label="slope k")
        axes.set_title(printable(source), parse_math=False)
        axes.set(xlabel="h", ylabel="error")
        sizes = next(one.h for one in series if one.source == source)
        axes.set_xticks(sizes, [f"{h:.2g}" for h in sizes])
        axes.xaxis.set_minor_formatter(NullFormatter())
        axes.grid(alpha=0.3)
        axes.legend()
    save_figure(path, figure)
