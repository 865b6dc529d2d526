"""Statistics about models and their runs."""
