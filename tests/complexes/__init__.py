"""Each complex, and the registry."""
