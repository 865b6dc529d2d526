"""The choices that settle what data leave open. Each is on show only once it matters."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QLabel, QWidget

from desktop_des.gui.widgets.controls import ChoiceBox
from desktop_des.model.records import Input

QUESTIONS = {
    "separator": (
        "Cells",
        {
            "none": "one number a line",
            ",": "parted by commas",
            ";": "parted by semicolons",
            "tab": "parted by tabs",
            "space": "parted by spaces",
            "list": "all one list",
        },
    ),
    "header": ("First row", {"yes": "headings", "no": "data"}),
    "decimal": ("Decimals", {".": "point: 1,234.5", ",": "comma: 1.234,5"}),
    "dates": ("Dates", {"dmy": "day first", "mdy": "month first", "ymd": "year first"}),
    "times": (
        "Times",
        {"h:mm": "durations, h:mm", "mm:ss": "durations, mm:ss", "clock": "times of day"},
    ),
    "missing": ("Missing", {"skip": "leave out"}),
    "totals": ("Totals", {"skip": "leave out", "keep": "keep as data"}),
    "order": ("Order", {"sort": "sort by time"}),
    "encoding": (
        "Encoding",
        {
            "cp1252": "Western European",
            "cp1250": "Central European",
            "cp1251": "Cyrillic",
            "cp1253": "Greek",
            "cp1254": "Turkish",
            "cp932": "Japanese",
            "gb18030": "Chinese",
            "cp949": "Korean",
            "mac_roman": "Mac Roman",
        },
    ),
}


def advice_about(key: str) -> str:
    """In the words of the window, where a reader's message names a key of the file."""
    label, answers = QUESTIONS[key]
    if len(answers) == 1:
        return f"Correct the data, or choose “{next(iter(answers.values()))}” beside {label}."
    return f"Say what is meant, beside {label}."


class Questions(QWidget):
    # With a key of the input and its new value.
    answered = Signal(str, object)

    def __init__(self, name: str, parent: QWidget) -> None:
        super().__init__(parent)
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.setVerticalSpacing(4)
        self._boxes: dict[str, ChoiceBox] = {}
        labels = {"sheet": "Sheet", "column": "Column"} | {k: q[0] for k, q in QUESTIONS.items()}
        for key, label in labels.items():
            box = self._boxes[key] = ChoiceBox(self)
            box.setObjectName(f"{name}.{key}")
            box.setAccessibleName(label)
            box.activated.connect(lambda _, key=key, box=box: self.answered.emit(key, box.value))
            title = QLabel(label, self)
            title.setProperty("role", "muted")
            title.setMinimumWidth(title.fontMetrics().horizontalAdvance("Description"))
            self._form.addRow(title, box)

    def ask(
        self, source: Input, keys: set[str], sheets: list[str], columns: list[tuple[str, str | int]]
    ) -> None:
        """`keys` are asked about, as are those that `source` has already answered."""
        self._boxes["sheet"].set_choices(
            [("the first", ""), *((s, s) for s in sheets)], source.sheet
        )
        self._boxes["column"].set_choices(columns, source.column)
        shown = {"sheet": len(sheets) > 1 or "sheet" in keys, "column": "column" in keys}
        for key, (_, answers) in QUESTIONS.items():
            value = getattr(source, key)
            unset = "choose…" if key in keys and not value else "as the data show"
            choices = [(unset, ""), *((v, k) for k, v in answers.items())]
            self._boxes[key].set_choices(choices, value)
            shown[key] = key in keys or bool(value)
        for key, box in self._boxes.items():
            self._form.setRowVisible(box, shown[key])
        self.setVisible(any(shown.values()))
