"""Mesh snapshots against the reference."""
