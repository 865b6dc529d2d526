"""The Help menu, the manual and the sheet of shortcuts."""
