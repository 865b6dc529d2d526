"""Desktop DES: discrete-event simulation with event graphs."""
