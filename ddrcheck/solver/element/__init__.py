"""The local operators, in doubles, on batches of like cells."""
