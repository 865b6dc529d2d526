"""What a run draws over the canvas: tokens, pulses, heat, displays and pictures."""
