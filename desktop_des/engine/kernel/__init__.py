"""The one kernel that runs every model: Python, compiled once by Numba. It allocates nothing."""
