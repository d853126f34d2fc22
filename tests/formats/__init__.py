"""Readers and writers of polygons and meshes."""
