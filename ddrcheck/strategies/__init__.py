"""Hypothesis strategies for polygons, meshes and degrees.

Every polygon is simple by construction, never by filtering, and shrinks to the unit triangle.
"""

from ddrcheck.strategies.choices import degrees, polygons
from ddrcheck.strategies.families import FAMILIES
from ddrcheck.strategies.tilings import meshes

__all__ = ["FAMILIES", "degrees", "meshes", "polygons"]
