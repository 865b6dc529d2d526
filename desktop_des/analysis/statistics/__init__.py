"""Estimates and tests, from values."""
