"""Checking other people's code against the reference."""
