"""Model text to a checked, typed tree."""
