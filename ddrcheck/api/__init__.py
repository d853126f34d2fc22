"""The complex as a researcher meets it: SymPy in, the paper's quantities out."""
