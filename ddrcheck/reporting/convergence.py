"""Errors against the mesh size: rates, a table and a log-log plot."""

import math
import os
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field
from itertools import pairwise

from ddrcheck.reporting.tables import Table, printable
from ddrcheck.runtime.figures import save_figure
from ddrcheck.solver import PlateSolution
from ddrcheck.solver.round_off import round_off

# Round-off is measured, by a second solve, only where a rate is this far from the prediction.
_SURPRISING = 0.3
# An error within this factor of the round-off says nothing of the rate.
_MARGIN = 5


@dataclass(frozen=True)
class Series:
    """One degree on a sequence of meshes. A rate, and its mark, lie between a mesh and the next.

    Theorem 6 predicts the rate ℓ + 1 = k for `error`. That of u* is k + 2 by the usual duality.
    """

    source: str
    degree: int
    meshes: list[str] = field(default_factory=list)
    h: list[float] = field(default_factory=list)
    unknowns: list[int] = field(default_factory=list)
    error: list[float] = field(default_factory=list)
    energy_error: list[float] = field(default_factory=list)
    reconstruction_error: list[float] = field(default_factory=list)
    round_off: list[bool] = field(default_factory=list)
    reconstruction_round_off: list[bool] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @staticmethod
    def of(source: str, degree: int, solutions: Iterable[PlateSolution]) -> "Series":
        series = Series(source, degree)
        for plate in solutions:
            series.meshes.append(plate.mesh.name)
            series.notes.extend(f"{plate.mesh.name}: {note}" for note in plate.notes)
            for name in ("h", "unknowns", "error", "energy_error", "reconstruction_error"):
                getattr(series, name).append(getattr(plate, name))
            if len(series.h) > 1:
                series._mark(plate)
        return series

    @property
    def rates(self) -> list[float | None]:
        return _rates(self.h, self.error)

    @property
    def reconstruction_rates(self) -> list[float | None]:
        return _rates(self.h, self.reconstruction_error)

    def as_dict(self) -> dict[str, object]:
        return asdict(self) | {
            "rates": self.rates,
            "predicted_rate": self.degree,
            "reconstruction_rates": self.reconstruction_rates,
            "predicted_reconstruction_rate": self.degree + 2,
        }

    def _mark(self, plate: PlateSolution) -> None:
        last = (self.rates[-1], self.degree), (self.reconstruction_rates[-1], self.degree + 2)
        surprising = any(rate is None or abs(rate - k) > _SURPRISING for rate, k in last)
        floor, reconstruction_floor = round_off(plate) if surprising else (0, 0)
        self.round_off.append(self.error[-1] <= _MARGIN * floor)
        self.reconstruction_round_off.append(
            self.reconstruction_error[-1] <= _MARGIN * reconstruction_floor
        )


def _rates(sizes: list[float], errors: list[float]) -> list[float | None]:
    """None where h is the same or an error is zero."""
    return [
        math.log(e / f) / math.log(g / h) if e and f and not math.isclose(g, h) else None
        for (g, e), (h, f) in pairwise(zip(sizes, errors, strict=True))
    ]


def convergence_table(series: Sequence[Series]) -> Table:
    rows = []
    for one in series:
        k = one.degree
        ours = _columns(one.error, one.rates, one.round_off)
        better = _columns(
            one.reconstruction_error, one.reconstruction_rates, one.reconstruction_round_off
        )
        for mesh, h, size, first, second in zip(
            one.meshes, one.h, one.unknowns, ours, better, strict=True
        ):
            rows.append((mesh, k, f"{h:.4g}", size, *first, k, *second, k + 2))
    headings = "error", "rate", "predicted", "u* error", "u* rate", "u* predicted"
    return Table(("mesh", "k", "h", "unknowns", *headings), rows)


def _columns(
    errors: list[float], rates: list[float | None], marks: list[bool]
) -> list[tuple[str, str]]:
    shown = [
        "round-off" if marked else "" if rate is None else f"{rate:.2f}"
        for rate, marked in zip(rates, marks, strict=True)
    ]
    return [(f"{error:.3e}", rate) for error, rate in zip(errors, ["", *shown], strict=True)]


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
                axes.plot(one.h, one.reconstruction_error, ".--", color=line.get_color(), lw=1)
        axes.plot([], [], ":", color="grey", label="slope k")
        axes.plot([], [], ".--", color="grey", lw=1, label="‖u − u*‖")
        axes.set_title(printable(source), parse_math=False)
        axes.set(xlabel="h", ylabel="error")
        sizes = next(one.h for one in series if one.source == source)
        axes.set_xticks(sizes, [f"{h:.2g}" for h in sizes])
        axes.xaxis.set_minor_formatter(NullFormatter())
        axes.grid(alpha=0.3)
        axes.legend(fontsize="small")
    save_figure(path, figure)
