"""The linear system that a code assembles, against the Schur complement of the reference."""
