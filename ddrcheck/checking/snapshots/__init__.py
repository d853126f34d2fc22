"""The snapshot format: reading, building and exporting."""
