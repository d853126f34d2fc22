"""The best constants."""
