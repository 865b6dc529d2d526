"""The Fit workspace: from data, or an expert's guess, to the delay of an edge."""
