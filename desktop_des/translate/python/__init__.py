"""A model as a Python program."""
