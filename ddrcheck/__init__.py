"""Exact verification of the discrete plates complex of Di Pietro and Droniou."""
