"""Drawing plots, of a live run or of finished results."""
