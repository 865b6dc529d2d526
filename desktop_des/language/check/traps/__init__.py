"""Warnings of what lets a model run but gives a plausible, wrong answer."""
