"""Charts as plain data, and as SVG. Nothing here knows what a chart is about."""
