"""Choosing data: from a file, the clipboard or a drop."""
