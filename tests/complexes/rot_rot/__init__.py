"""Tests of the rot-rot complex."""
