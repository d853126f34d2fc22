"""The solver as an implementation that can be checked like any other."""
