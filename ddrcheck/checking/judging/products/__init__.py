"""The one judge of a product, whether a snapshot has one cell or a mesh."""
