"""The data of a plate: its material, supports and loads."""
