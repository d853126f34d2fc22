"""The generated reports, and the script that rebuilds them: `make reports`."""
