"""SIGMA models, converted to ordinary ones."""
