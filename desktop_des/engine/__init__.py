"""A lowered model to bytecode, and the runs of that bytecode."""
