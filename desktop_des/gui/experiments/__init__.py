"""The Experiment workspace: many runs, and what they say."""
