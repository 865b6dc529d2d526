"""Models from and into other languages."""
