"""Mesh snapshots: reading them, and the reference on a mesh."""
