"""The places in a mesh at which something is wrong."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ddrcheck.checking.judging.discrepancy import Doubles
from ddrcheck.checking.judging.results import Place
from ddrcheck.checking.snapshots.meshes.global_frame import GlobalFrame
from ddrcheck.checking.snapshots.meshes.sites import Sites
from ddrcheck.discrete.spaces import Block


def place(sites: Sites, cell: int, block: Block, error: float, side: str = "") -> Place:
    """A block of one cell. The other cells that have it are named after that one."""
    others = (holder.cell for holder in sites.holders(cell, block) if holder.cell != cell)
    points = tuple((float(x), float(y)) for x, y in sites.points(cell, block))
    return replace(Place.of(block, error, side), cells=(cell, *others), points=points)


def worst_first(places: Iterable[Place]) -> tuple[Place, ...]:
    return tuple(sorted(places, key=lambda place: -place.error))


def places_above(
    frame: GlobalFrame, space: str, errors: Doubles, floor: float, side: str = ""
) -> list[Place]:
    """From an error for each global coordinate. NaN is above any floor."""
    errors = np.where(np.isnan(errors), np.inf, np.abs(errors))
    sizes = {
        key: float(errors[rows.start : rows.stop].max())
        for key, rows in frame.blocks[space].items()
    }
    return [place(frame.sites, *key, size, side) for key, size in sizes.items() if size > floor]


def boundary_mask(frame: GlobalFrame, space: str) -> np.typing.NDArray[np.bool_]:
    """For each global coordinate, whether its edge or vertex lies on the boundary."""
    blocks = frame.blocks[space]
    flags = [frame.sites.is_on_boundary(*key) for key in blocks]
    return np.repeat(flags, [len(rows) for rows in blocks.values()])
