"""The contents of the docks around the canvas."""
