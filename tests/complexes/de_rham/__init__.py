"""The de Rham complex."""
