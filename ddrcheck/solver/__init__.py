"""The Kirchhoff–Love solver."""
