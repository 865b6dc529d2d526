"""Menus for choosing what is plotted. The choice is part of the model, so it is an edit."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QLineEdit, QMenu, QWidgetAction

from desktop_des.gui.document.document import Document
from desktop_des.model.plots import plots_of
from desktop_des.model.records import Model, Plot, PlotKind
from desktop_des.support.shortening import cut

_KINDS: dict[PlotKind, str] = {
    "time": "Plot over time",
    "histogram": "Histogram",
    "autocorrelation": "Autocorrelation",
}


def menu_text(text: str) -> str:
    return cut(text, 60).replace("&", "&&").replace("\t", " ")


def set_plot(document: Document, index: int, plot: Plot | None) -> None:
    """Replace, remove or (past the end) add a plot."""
    plots = plots_of(document.model)
    changed = (*plots[:index], *([plot] if plot else []), *plots[index + 1 :])
    document.edit("Change plots", document.model.replace(plots=changed))


def _add(document: Document, kind: PlotKind, *series: str) -> None:
    model, plot = document.model, Plot(series=series, kind=kind)
    # Choosing one of the default plots can only mean wanting it without the others.
    alone = model.plots is None and plot in plots_of(model)
    document.edit("Change plots", model.replace(plots=(*(() if alone else plots_of(model)), plot)))


def _plottable(model: Model, *, arrays: bool = False) -> list[str]:
    names = [variable.name for variable in model.variables if bool(variable.shape) == arrays]
    return names if arrays else list(dict.fromkeys([*names, *(model.run.watch or ())]))


def _offer(menu: QMenu, texts: list[str], choose: Callable[[str], None], *, typed: bool) -> None:
    for text in texts:
        menu.addAction(menu_text(text), partial(choose, text))
    if typed:
        field = QLineEdit(menu, placeholderText="or type an expression")
        field.setAccessibleName("Expression to plot")

        def enter() -> None:
            if text := field.text().strip():
                choose(text)
            popup = field.parent()
            while isinstance(popup, QMenu):
                popup.close()
                popup = popup.parent()

        field.returnPressed.connect(enter)
        action = QWidgetAction(menu)
        action.setDefaultWidget(field)
        menu.addAction(action)


def add_kinds(menu: QMenu, document: Document, text: str, is_array: bool) -> None:
    kinds: dict[PlotKind, str] = {"bars": "Plot as bars"} if is_array else _KINDS
    for kind, title in kinds.items():
        menu.addAction(title, partial(_add, document, kind, text))


def fill_new_plot_menu(menu: QMenu, document: Document) -> None:
    names = _plottable(document.model)
    _offer(menu, names, partial(_add, document, "time"), typed=True)
    menu.addSeparator()
    for kind in ("histogram", "autocorrelation"):
        _offer(menu.addMenu(f"{_KINDS[kind]} of"), names, partial(_add, document, kind), typed=True)
    versus = menu.addMenu("One against another")
    versus.setEnabled(len(names) > 1)
    for across in names[:30]:
        others = [name for name in names[:30] if name != across]
        choose = partial(_add, document, "versus", across)
        _offer(versus.addMenu(f"Against {menu_text(across)}"), others, choose, typed=False)
    arrays, bars = _plottable(document.model, arrays=True), menu.addMenu("Array as bars")
    bars.setEnabled(bool(arrays))
    _offer(bars, arrays, partial(_add, document, "bars"), typed=False)


def fill_plot_menu(menu: QMenu, document: Document, index: int) -> None:
    plot = plots_of(document.model)[index]

    def with_series(*series: str) -> None:
        set_plot(document, index, plot.replace(series=series) if series else None)

    others = [
        t for t in _plottable(document.model, arrays=plot.kind == "bars") if t not in plot.series
    ]
    overlay = menu.addMenu("Overlay")
    _offer(overlay, others, partial(with_series, *plot.series), typed=plot.kind != "bars")
    if len(plot.series) > 1:
        take_out = menu.addMenu("Take out")
        for text in plot.series:
            rest = (other for other in plot.series if other != text)
            take_out.addAction(menu_text(text), partial(with_series, *rest))
    if plot.kind == "time":
        toggled = plot.replace(mean=not plot.mean)
        mean = menu.addAction("Running mean", partial(set_plot, document, index, toggled))
        mean.setCheckable(True)
        mean.setChecked(plot.mean)
    menu.addAction("Remove this plot", partial(set_plot, document, index, None))
