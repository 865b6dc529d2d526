"""Running a document: the simulation thread, and the controls that drive it."""
