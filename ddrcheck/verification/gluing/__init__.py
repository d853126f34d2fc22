"""A complex glued over a mesh, and its proved ranks."""
