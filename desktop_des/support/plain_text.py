"""Text that is safe to put in a file that other programs read."""

import re

_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def plain(text: str) -> str:
    """Without the characters that XML forbids and terminals obey."""
    return _UNPRINTABLE.sub("�", text)
