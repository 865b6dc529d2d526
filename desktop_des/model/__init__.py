"""The event graph as immutable records, and the files it is kept in."""
