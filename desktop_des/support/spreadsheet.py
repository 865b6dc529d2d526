"""Text on its way into a spreadsheet."""


def as_text(text: str) -> str:
    """A cell that a spreadsheet will show, not run: a leading apostrophe disarms a formula."""
    return (
        f"'{text}"
        if text.lstrip()[:1] in ("=", "+", "-", "@") or text[:1] in ("\t", "\r")
        else text
    )
