"""Exact matrices, the faster kinds that can stand for them, and proved ranks."""
