"""Running the code that is hunted."""
