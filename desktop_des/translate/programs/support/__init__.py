"""Source that is copied into exported programs, as much of it as each one uses."""
