"""The properties of the rot-rot complex that are not claims."""
