"""A model as a C program."""
