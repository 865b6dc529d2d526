"""Running a program, and reading its results."""
