"""One open model: its undo history and selection, its autosave, and its file on disk."""
