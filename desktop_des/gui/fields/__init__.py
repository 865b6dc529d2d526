"""Input widgets, and the forms that tie them to a document."""
