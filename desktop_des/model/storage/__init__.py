"""Model files: reading, writing and upgrading them."""
