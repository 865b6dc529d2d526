"""Opening, saving and exporting: the File menu, recent files and drops."""
