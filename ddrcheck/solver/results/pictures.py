"""A picture of a solved plate."""

import os
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from ddrcheck.runtime.figures import save_figure
from ddrcheck.solver.problem.loads import PointLoad
from ddrcheck.solver.problem.supports import CLAMPED, FREE, SIMPLE, SYMMETRY, Boundary
from ddrcheck.solver.results.piecewise import DEFLECTION, Piecewise

_TITLES = "deflection $u^*$", r"$\sigma_{11}$", r"$\sigma_{12}$", r"$\sigma_{22}$"
# kind: (name, colour, width, style)
_LINES = {
    CLAMPED: ("clamped", "black", 5, "solid"),
    SIMPLE: ("simply supported", "tab:red", 2.5, "solid"),
    FREE: ("free", "silver", 1, "solid"),
    SYMMETRY: ("symmetry", "magenta", 2.5, "dashed"),
}
# With this many triangles the fields look smooth, though each is drawn as linear.
_TRIANGLES = 5000
# Beyond this the mesh's lines would hide the fields.
_MOST_OUTLINES = 3000


def draw_plate(
    path: str | os.PathLike[str], fields: Piecewise, boundary: Boundary, loads: Sequence[PointLoad]
) -> None:
    mesh, small = boundary.mesh, fields.triangles(_TRIANGLES)
    corners = fields.tiling.points(small.cells, small.corners).reshape(-1, 2)
    values = np.delete(fields.values(small.cells, small.corners), DEFLECTION, axis=-1)
    figure = Figure(figsize=(10, 8.6), layout="constrained")
    triangles = np.arange(len(corners)).reshape(-1, 3)
    panels = zip(figure.subplots(2, 2).flat, _TITLES, values.reshape(-1, 4).T, strict=True)
    for axes, title, field in panels:
        colours = axes.tripcolor(*corners.T, field, triangles=triangles, shading="gouraud")
        if len(mesh.cells) <= _MOST_OUTLINES:
            outlines = [mesh.coordinates[list(cell)] for cell in mesh.cells]
            axes.add_collection(PolyCollection(outlines, fc="none", ec="#0006", lw=0.3))
        _draw_data(axes, boundary, loads)
        axes.set(title=title, aspect="equal")
        figure.colorbar(colours, shrink=0.85)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=5)
    save_figure(path, figure)


def _draw_data(axes: Axes, boundary: Boundary, loads: Sequence[PointLoad]) -> None:
    for kind, (name, colour, width, style) in _LINES.items():
        if edges := list(boundary.ends[boundary.kinds == kind]):
            lines = LineCollection(edges, colors=colour, lw=width, ls=style, label=name)
            axes.add_collection(lines)
    if loads:
        x, y = zip(*(load.point for load in loads), strict=True)
        axes.plot(x, y, "X", color="white", markeredgecolor="black", label="point load")
