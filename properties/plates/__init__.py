"""Properties of the plates complex and of its scheme."""
