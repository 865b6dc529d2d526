"""The kernel as machine code: compiling it once, and loading it."""
