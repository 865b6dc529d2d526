"""Lowering: from the checked tree to the small core that is compiled and exported."""
