"""Typed tree to bytecode, and the runs of that bytecode."""
