"""Hypothesis strategies for polygons and degrees.

Every polygon is simple by construction, never by filtering, and shrinks to the unit triangle.
"""

from ddrcheck.strategies.choices import degrees, polygons
from ddrcheck.strategies.families import FAMILIES

__all__ = ["FAMILIES", "degrees", "polygons"]
