"""What the window asks of a workspace, such as Experiment or Fit."""

from pathlib import Path

from PySide6.QtWidgets import QWidget


class Workspace(QWidget):
    """A page that fills the window. Its `actions()` are in the Run menu while it is shown."""

    @property
    def entry_error(self) -> str:
        """Why some text on show is not in the model, if any is not."""
        return ""

    @property
    def has_work(self) -> bool:
        """Whether it holds something that would be missed if the window were replaced."""
        return False

    @property
    def shows_table(self) -> bool:
        """Whether a data file that is dropped now is meant for `load_table`."""
        return False

    def load_table(self, path: Path) -> None:
        """Take a table from a file."""

    def shut_down(self) -> None:
        """The window is closing."""
