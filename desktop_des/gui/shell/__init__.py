"""The windows themselves, which put all the other parts together."""
