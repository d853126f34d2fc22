"""The checks on a mesh snapshot."""
