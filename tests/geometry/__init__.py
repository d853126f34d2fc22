"""Polygons and meshes in exact coordinates."""
