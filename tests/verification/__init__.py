"""What all complexes share."""
