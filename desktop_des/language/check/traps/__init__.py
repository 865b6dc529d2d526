"""Warnings of mistakes that let a model run and give a plausible, wrong answer."""
