"""Help for someone who is typing or changing a model."""
