"""An experiment's findings as words, tables and files."""
