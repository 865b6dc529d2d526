"""Typed tree to bytecode and a map of memory."""
