"""The statements that read the same for every complex. Each is proved on a whole basis."""
