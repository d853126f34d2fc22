"""Polynomials on a cell and on its edges, and their exact integrals."""
