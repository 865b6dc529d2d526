"""The event graph, drawn in textbook notation and edited with the mouse."""
