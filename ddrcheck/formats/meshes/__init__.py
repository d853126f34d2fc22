"""The formats that hold a mesh."""
