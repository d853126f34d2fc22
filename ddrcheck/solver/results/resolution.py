"""Signs that a mesh is too coarse for its plate.

The true deflection is continuous and vanishes on the supports, so a jump of u* is an error of u*.
"""

from collections.abc import Iterator

import numpy as np

from ddrcheck.geometry.mesh.places import point_text
from ddrcheck.solver.element.arrays import Floats
from ddrcheck.solver.problem.assembly import PlateAssembly
from ddrcheck.solver.results.piecewise import RECONSTRUCTED, Extreme, Piecewise

# A jump of this share of the largest deflection earns a warning.
_JUMP = 0.05
_ALONG = np.array([-0.5, 0, 0.5])[:, None]


def coarseness(assembly: PlateAssembly, fields: Piecewise, largest: Extreme) -> Iterator[str]:
    """At most one warning."""
    mesh, boundary = assembly.mesh, assembly.boundary
    too_coarse = "the mesh is too coarse" if len(mesh.cells) > 1 else "the plate is only one cell"
    jumps = _jumps(assembly, fields)
    if (worst := jumps.max()) > _JUMP * abs(largest.value) > 0:
        middle = mesh.coordinates[list(mesh.edges[jumps.argmax()])].mean(axis=0)
        yield (
            f"{too_coarse}: near {point_text(middle)} the deflection misses a support or a"
            f" neighbouring cell by {worst / abs(largest.value):.0%} of its largest value, and the"
            " results may be off by more; use a finer mesh, or a higher degree"
        )
    elif (is_concentrated := assembly.loading.is_concentrated).any():
        # Round a force the stabilisation is relaxed, and the error does not show in jumps.
        peak = [cell for cell in assembly.tiling.touching(largest.point) if is_concentrated[cell]]
        held = boundary.vertices[boundary.is_held]
        if any(np.isin(mesh.cells[cell], held).any() for cell in peak):
            yield (
                f"{too_coarse}: one cell reaches from the concentrated load near"
                f" {point_text(largest.point)} to a support, so the results may be far off;"
                " use a finer mesh"
            )


def _jumps(assembly: PlateAssembly, fields: Piecewise) -> Floats:
    """The largest on each edge, of those at its ends and middle."""
    jumps = np.zeros((len(assembly.mesh.edges), len(_ALONG)))
    for batch in assembly.batches:
        cells, signs = batch.geometry, batch.directions[..., None]
        middles = cells.corners + cells.edges / 2
        offsets = middles[:, :, None] + _ALONG * (signs * cells.edges)[:, :, None]
        values = fields.values(batch.cells, offsets.reshape(cells.count, -1, 2))[..., RECONSTRUCTED]
        # An edge's two cells run it in opposite directions.
        np.add.at(jumps, batch.edges, signs * values.reshape(offsets.shape[:-1]))
    jumps[assembly.boundary.edges[~assembly.boundary.is_held]] = 0
    return np.asarray(np.abs(jumps).max(axis=1))
