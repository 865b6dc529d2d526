"""The instructions, and the map of memory, that the compiler and the kernel share."""
