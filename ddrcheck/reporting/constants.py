"""What `ddrcheck constants` found: as JSON data, as text, as a table and as a picture."""

import json
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ddrcheck.discrete.interface import Complex
from ddrcheck.formats.sources import sole_polygon
from ddrcheck.geometry.centers import writable_center
from ddrcheck.geometry.mesh import Mesh
from ddrcheck.geometry.polygon import Polygon, point_data
from ddrcheck.reporting.tables import (
    Entry,
    Table,
    as_csv,
    as_latex,
    as_markdown,
    as_terminal,
    printable,
)
from ddrcheck.runtime.errors import InputError, located
from ddrcheck.runtime.figures import save_figure
from ddrcheck.runtime.files import write_text
from ddrcheck.verification.constants.listing import Constant, legend
from ddrcheck.verification.constants.local import Value, by_key, values_data
from ddrcheck.verification.constants.survey import SourceConstants

_TABLES: dict[str, Callable[[Table], str]] = {
    ".txt": lambda table: as_terminal(table) + "\n",
    ".md": as_markdown,
    ".csv": as_csv,
    ".tex": as_latex,
}
_PICTURES, _MOST_PANELS = (".png", ".svg", ".pdf"), 120
_PROVED = "A proved value is within one unit of its last digit. --json and -o give its interval."
_ON_MESHES = (
    "On a mesh, cells are compared in doubles, and the value is that of the cell named.\n"
    "What is measured is computed in doubles, and not proved."
)


def check_output(path: Path, panels: int) -> None:
    """Before the work: a picture has a panel for each source, degree and constant."""
    if (suffix := path.suffix.lower()) not in (known := (*_TABLES, ".json", *_PICTURES)):
        raise InputError(f"{path}: the extension must be one of {', '.join(known)}")
    if suffix in _PICTURES and panels > _MOST_PANELS:
        raise InputError(
            f"{path}: {panels} panels are more than the limit of {_MOST_PANELS};"
            " name fewer sources or degrees, or a --constant"
        )


def center_data(source: Polygon | Mesh) -> list[int | str] | None:
    """x_T, if there is one cell."""
    if isinstance(source, Mesh) and source.cells[1:]:
        return None
    with located(source.name):
        return point_data(writable_center(sole_polygon(source)))


@dataclass(frozen=True)
class ConstantsReport:
    """`extra` has further keys of the JSON document."""

    complex: Complex
    digits: int
    results: Sequence[SourceConstants]
    extra: Mapping[str, object] = field(default_factory=dict)

    @property
    def data(self) -> dict[str, object]:
        first, *others = (result.source for result in self.results)
        read = (f"{s.name}: {w}" for s in (first, *others) for w in getattr(s, "warnings", ()))
        return {
            "center": center_data(first) if all(other is first for other in others) else None,
            "digits": self.digits,
            "results": list(map(self._entry, self.results)),
            "warnings": [*dict.fromkeys(read), *self._warnings()],
            **self.extra,
        }

    @property
    def text(self) -> str:
        lines, previous = [], None
        for result in self.results:
            if result.source is not previous:
                lines += [_heading(result), ""]
            lines.append(f"k = {result.degree}")
            for c, value in result.values.items():
                place = f", on cell {_cell(result, c)}" if result.worst else ""
                remark = f"({_status(c, value)}{place})"
                lines.append(f"  {c.statement:<14}  {c.quantity:<38}  {value.text}  {remark}")
            lines += [f"  {'whole mesh':<14}  {q:<38}  {v}  ({s})" for q, v, s in _global(result)]
            lines.append("")
            previous = result.source
        lines += [legend(list(self.results[0].values)), _PROVED]
        lines += [_ON_MESHES] * any(result.worst for result in self.results)
        return "\n".join([*lines, *map(printable, self._warnings())])

    @property
    def table(self) -> Table:
        rows: list[tuple[Entry, ...]] = []
        for r in self.results:
            start = r.source.name, r.degree
            for c, v in r.values.items():
                ends, cell = v.enclosure or ("", ""), _cell(r, c) if r.worst else ""
                rows.append((*start, c.name, v.text, *ends, cell, _status(c, v)))
            rows += [(*start, name, v, "", "", "", status) for name, v, status in _global(r)]
        return Table(("source", "k", "constant", "value", "low", "high", "cell", "status"), rows)

    def write(self, path: Path) -> None:
        if (suffix := path.suffix.lower()) in _PICTURES:
            self._draw(path)
        elif suffix in _TABLES:
            write_text(path, _TABLES[suffix](self.table))
        else:
            write_text(path, json.dumps(self.data, indent=2) + "\n")

    def _entry(self, result: SourceConstants) -> dict[str, object]:
        entry = {
            "complex": self.complex.name,
            "source": result.source.name,
            "degree": result.degree,
            "center": center_data(result.source) or "the centroid of each cell",
            **values_data(result.values),
        }
        if result.cells:
            entry["cells"], entry["shapes"] = len(result.cells.firsts), len({*result.cells.firsts})
            entry["worst_cells"] = by_key({c: _cell(result, c) for c in result.worst})
            entry["unexamined_ties"] = by_key(result.ties)
        if whole := result.whole:
            entry |= {"least_singular_values": whole.least_singular_values, "scheme": whole.scheme}
            entry |= {"kernels": whole.kernels, "measured": ["least_singular_values", "scheme"]}
        return entry

    def _warnings(self) -> Iterator[str]:
        for r in self.results:
            unproved = (c for c, v in r.values.items() if not v.enclosure and not c.is_lower_bound)
            own = [f"the proof for {constant.name} did not close" for constant in unproved]
            for warning in own + (r.whole.warnings if r.whole else []):
                yield f"{r.source.name}, k = {r.degree}: {warning}"

    def _draw(self, path: Path) -> None:
        from matplotlib.collections import PolyCollection
        from matplotlib.colors import LogNorm, Normalize
        from matplotlib.figure import Figure

        panels = [(r, n, c) for r in self.results for n, c in enumerate(r.values)]
        columns = min(len(panels), max(3, math.isqrt(len(panels))))
        rows = math.ceil(len(panels) / columns)
        figure = Figure(figsize=(4.6 * columns, 4.1 * rows), layout="constrained")
        for number, (result, column, constant) in enumerate(panels, 1):
            axes, source = figure.add_subplot(rows, columns, number), result.source
            title = f"{printable(source.name)[-32:]}, k = {result.degree}\n{constant.name}"
            value = result.values[constant]
            title += f" ≈ {float(value.text):.6g} ({_status(constant, value)})"
            # Offsets are taken exactly, since a small source may lie far from the origin.
            exact = np.array(source.points)
            origin = exact[0] * (abs(exact[0]).max() > 1e6 * np.ptp(exact, axis=0).max())
            points = (exact - origin).astype(float)
            if isinstance(source, Polygon):
                for loop in source.loops:
                    axes.fill(*points[loop].T, fc="white" if loop.start else "#cde", ec="black")
                center = (np.array(source.center or source.centroid) - origin).astype(float)
                axes.plot(*points.T, "k.", *center, "r+")
            elif result.cells:
                values, worst = result.cells.constants[:, column], result.worst[constant]
                low, high = values.min(), values.max()
                # A margin keeps round-off from showing as colour.
                scale = LogNorm if high > 10 * low > 0 else Normalize
                cells = PolyCollection(
                    [points[list(cell)] for cell in source.cells],
                    array=values,
                    norm=scale(low * 0.999, high * 1.001),
                    cmap="viridis" if constant.sign > 0 else "viridis_r",
                    ec="#0006",
                    lw=min(0.5, 10 / len(values) ** 0.5),
                )
                figure.colorbar(axes.add_collection(cells), shrink=0.85)
                axes.fill(*points[list(source.cells[worst])].T, fc="none", ec="red", lw=2)
                title += f", cell {_cell(result, constant)}"
            axes.set_title(title, fontsize=10, parse_math=False)
            axes.set_aspect("equal")
        save_figure(path, figure)


def _heading(result: SourceConstants) -> str:
    name = printable(result.source.name)
    if center := center_data(result.source):
        return "{}, with x_T = ({}, {})".format(name, *center)
    assert result.cells
    count, shapes = len(result.cells.firsts), len({*result.cells.firsts})
    return f"{name}: {count} cells of {shapes} shape{'s' * (shapes > 1)}, with x_T the centroid"


def _cell(result: SourceConstants, constant: Constant) -> int:
    """The number that the mesh's file gives it."""
    assert isinstance(result.source, Mesh)
    return result.source.cell_numbers[result.worst[constant]]


def _status(constant: Constant, value: Value) -> str:
    if constant.is_lower_bound:
        return "a lower bound"
    return "proved" if value.enclosure else "not proved"


def _global(result: SourceConstants) -> Iterator[tuple[str, str, str]]:
    """Each figure of the whole mesh: its name, its value and how it was found."""
    if not result.whole:
        return
    least, scheme = result.whole.least_singular_values, dict(result.whole.scheme or {})
    figures = {f"least singular value of {name}": value for name, value in least.items()}
    figures |= {"inf-sup constant of the scheme": scheme.pop("inf_sup")} if scheme else {}
    for name, value in figures.items():
        yield (name, f"{value:#.7g}", "measured") if value else (name, "none", "not measured")
    gamma = scheme.pop("gamma", None)
    yield from [("gamma", f"{gamma:#.7g}", "the paper's formula")] if gamma else []
    yield from ((name, f"{value:g}", "given") for name, value in scheme.items())
