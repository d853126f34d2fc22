"""Checking another implementation: snapshots, their comparison, and hunts for faults."""
