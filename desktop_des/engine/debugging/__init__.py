"""Watching a run, changing it as it goes, and taking it backwards."""
