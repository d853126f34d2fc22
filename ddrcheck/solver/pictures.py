"""A picture of a solved plate."""

import os

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from ddrcheck.figures import save_figure
from ddrcheck.geometry.mesh import Mesh
from ddrcheck.solver.arrays import Floats

_TITLES = "deflection $u_h$", r"$\sigma_{11}$", r"$\sigma_{12}$", r"$\sigma_{22}$"
# Beyond this the mesh's lines would hide the fields.
_MOST_OUTLINES = 3000


def draw_fields(path: str | os.PathLike[str], mesh: Mesh, corners: Floats, values: Floats) -> None:
    """`corners` lists the vertices of triangles, three by three, and `values` the fields there."""
    figure = Figure(figsize=(10, 8.4), layout="constrained")
    triangles = np.arange(len(corners)).reshape(-1, 3)
    for axes, title, field in zip(figure.subplots(2, 2).flat, _TITLES, values.T, strict=True):
        colours = axes.tripcolor(*corners.T, field, triangles=triangles, shading="gouraud")
        if len(mesh.cells) <= _MOST_OUTLINES:
            outlines = [mesh.coordinates[list(cell)] for cell in mesh.cells]
            axes.add_collection(PolyCollection(outlines, fc="none", ec="#0006", lw=0.3))
        axes.set(title=title, aspect="equal")
        figure.colorbar(colours, shrink=0.85)
    save_figure(path, figure)
