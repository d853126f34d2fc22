"""The formats that hold one polygon."""
