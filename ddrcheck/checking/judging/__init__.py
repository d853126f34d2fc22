"""Comparing a snapshot with the reference, and explaining a failure."""
