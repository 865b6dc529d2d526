"""A run's memory, behind operations in terms of the run.

Above this package, nothing knows an address or an opcode. Its modules share the underscored
members of `Machine`, which nothing else may use.
"""
