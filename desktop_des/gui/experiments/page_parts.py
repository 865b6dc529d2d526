"""What the validation page is made of."""

from desktop_des.gui.page_parts import Sketch, plain_label, warning_label

__all__ = ["Sketch", "plain_label", "warning_label"]
