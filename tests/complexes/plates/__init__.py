"""The plates complex."""
