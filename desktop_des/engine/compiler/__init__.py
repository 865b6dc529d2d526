"""A lowered model to bytecode and a map of memory."""
