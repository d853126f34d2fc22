"""A whole mesh as the solver sees it."""
