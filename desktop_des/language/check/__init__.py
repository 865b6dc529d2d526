"""The checker, which turns text into the typed tree and diagnostics."""
