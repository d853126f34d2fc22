"""Properties of the de Rham complex."""
