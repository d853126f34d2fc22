"""Users' formulas and numbers, which are parsed and never evaluated as Python."""
