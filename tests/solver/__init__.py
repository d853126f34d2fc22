"""Tests of the plate solver."""
