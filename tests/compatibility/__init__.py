"""What 0.1.0 promised still holds."""
