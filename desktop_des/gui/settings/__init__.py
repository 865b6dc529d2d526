"""The user's preferences, and the theme and style that follow from them."""
