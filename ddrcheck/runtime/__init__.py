"""What every command needs: errors, limits, files, workers and signals."""
