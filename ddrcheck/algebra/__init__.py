"""Exact matrices, polynomials, integrals and proved ranks. Nothing here knows of a complex."""
