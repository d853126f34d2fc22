"""What the cells of a mesh snapshot put to the test."""

from collections import defaultdict
from collections.abc import Sequence

from ddrcheck.geometry.polygon import Polygon
from ddrcheck.geometry.predicates import Point, sides, twice_area

# Each feature, and what a hunt says if it has met none.
FEATURES = {
    "shared_edges": "cells that share an edge",
    "interior_vertices": "a vertex inside the mesh",
    "mixed_meshes": "cells of different numbers of sides in one mesh",
    "non_convex_cells": "a non-convex cell",
    "hanging_nodes": "a hanging node",
    "holes": "a hole",
}


def features(polygons: Sequence[Polygon]) -> dict[str, int]:
    """How many of each there are in a connected mesh."""
    loops = [p.vertices if twice_area(p.vertices) > 0 else p.vertices[::-1] for p in polygons]
    directed = {side for loop in loops for side in sides(loop)}
    outer = [(a, b) for a, b in directed if (b, a) not in directed]
    shared = (len(directed) - len(outer)) // 2
    # At each point, whether each of its cells goes straight on.
    turns: dict[Point, list[bool]] = defaultdict(list)
    non_convex = 0
    for loop in loops:
        areas = [twice_area([loop[i - 2], loop[i - 1], loop[i]]) for i in range(len(loop))]
        non_convex += min(areas) < 0
        for i, area in enumerate(areas):
            turns[loop[i - 1]].append(area == 0)
    return {
        "shared_edges": shared,
        "interior_vertices": len(set(turns) - {a for a, _ in outer}),
        "mixed_meshes": int(len(set(map(len, loops))) > 1),
        "non_convex_cells": non_convex,
        "hanging_nodes": sum(any(flat) and len(flat) > 1 for flat in turns.values()),
        "holes": 1 - len(turns) + shared + len(outer) - len(loops),
    }
