"""Reading and writing polygons and meshes."""
