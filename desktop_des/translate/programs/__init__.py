"""A model as a standalone Python or C program."""
