"""A solved plate: its fields, its errors and its picture."""
