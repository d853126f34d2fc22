"""The best constants of a complex's inequalities."""
