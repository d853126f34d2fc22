"""Statements proved for every polygon, by running the library's own code on symbols."""
