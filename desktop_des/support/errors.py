"""The error raised for anything that a user can mend in a model or its files."""


class ModelError(ValueError):
    """A model, its file or its data cannot be used. The message says what, where and how to fix."""
