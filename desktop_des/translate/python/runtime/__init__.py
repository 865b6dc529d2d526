"""Support for Python programs. It may use the standard library and nothing else."""
