"""An axis whose labels are exact, distinct and whole at any zoom."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import count
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QFont, QFontMetricsF

# Pixels between the labels of a bottom axis, and text heights from tick to tick of a left one.
_GAP, _LINES_APART = 36, 2.2
_LEAST_GAP = 8
_LONGEST_PLAIN = 7  # characters, beyond which an exponent is used if that is shorter
_TICK_LENGTH = 3


def tick_labels(values: Sequence[float]) -> list[str]:
    """Every digit of each; and an exponent for all or for none."""
    exact = [Decimal(repr(value + 0.0)).normalize() for value in values]
    decimals = max((-int(value.as_tuple().exponent) for value in exact), default=0)
    plain = [f"{value:.{max(0, decimals)}f}" if value else "0" for value in exact]
    powers = [f"{value:e}".replace("+", "") if value else "0" for value in exact]
    longest, shortened = (max(map(len, texts), default=0) for texts in (plain, powers))
    return powers if longest > max(_LONGEST_PLAIN, shortened) else plain


def multiples(step: Decimal, low: float, high: float) -> list[float]:
    """Worked out in decimals, so that three tenths is 0.3."""
    first, last = math.ceil(Decimal(low) / step), math.floor(Decimal(high) / step)
    return sorted({float(n * step) for n in range(first, last + 1)})


def _round_steps(unit: Decimal, least: float) -> Iterator[Decimal]:
    """1, 2, 5, 10 … times the unit."""
    for power in count(max(0, (Decimal(least) / unit).adjusted())):
        yield from (step for m in (1, 2, 5) if (step := unit.scaleb(power) * m) >= least)


class Axis(pg.AxisItem):  # type: ignore[misc]
    """A left one widens for its labels, together with its `peers`, which stay in line with it."""

    def __init__(self, side: str, font: QFont) -> None:
        self._metrics = QFontMetricsF(font)
        self._least_width = self._needed_width = 0.0
        self.peers: Sequence[Axis] = ()
        # The labels as they were last drawn, and where.
        self.drawn: list[tuple[QRectF, str]] = []
        super().__init__(side)
        self.enableAutoSIPrefix(False)
        self.setStyle(tickFont=font, tickLength=_TICK_LENGTH)
        self.setStyle(hideOverlappingLabels=False)
        self.peers = (self,)

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        """A spacing that was asked for is kept, or multiplied if its labels would collide."""
        # Not `size`, which is in the pixels of the device, and so doubles for an exported picture.
        low, high = sorted((float(low), float(high)))
        length = self.size().height() if self.orientation == "left" else self.size().width()
        least = (high - low) / length * self._metrics.height() if length > 0 else 0
        if not 0 < least < math.inf:
            return []
        asked = self._tickSpacing[0][0] if self._tickSpacing else 0
        unit = Decimal(f"{asked:.6g}") if asked else Decimal(1).scaleb(Decimal(least).adjusted())
        chosen: list[tuple[float, list[float]]] = []
        for step in _round_steps(unit, least * 0.8):
            values, apart = multiples(step, low, high), float(step) / (high - low) * length
            if len(values) < 2 and chosen:
                break  # crowded labels are better than one, which gives no scale
            crowded, roomy = self._room_for(values)
            if apart >= crowded or len(values) < 2:
                chosen = [(float(step), values)]
                if asked or apart >= roomy or len(values) < 2:
                    break
        return chosen

    def _room_for(self, values: list[float]) -> tuple[float, float]:
        """The least distance between ticks, and a comfortable one."""
        if self.orientation == "left":
            return self._metrics.height() * 0.8, self._metrics.height() * _LINES_APART
        widest = self._widest(tick_labels(values))
        return widest + _LEAST_GAP, widest + _GAP

    def _widest(self, labels: Sequence[str]) -> float:
        return max(map(self._metrics.horizontalAdvance, labels), default=0)

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return tick_labels(values)

    def generateDrawSpecs(self, painter: Any) -> Any:
        """A label that the edge of the view or its neighbour would cut is left out."""
        if (specs := super().generateDrawSpecs(painter)) is None:
            return None
        line, ticks, labels = specs
        view = self.getViewWidget()
        sight = self.mapRectFromScene(view.mapToScene(view.viewport().rect()).boundingRect())
        kept: list[tuple[QRectF, Any, str]] = []
        for label in labels:
            if sight.contains(label[0]) and not any(label[0].intersects(k[0]) for k in kept):
                kept.append(label)
        self.drawn = [(area, text) for area, _, text in kept]
        return line, ticks, kept

    def setWidth(self, least: float | None = None) -> None:
        self._least_width = least or 0.0
        self._make_room()

    def setRange(self, low: float, high: float) -> None:
        super().setRange(low, high)
        self._make_room()

    def setTicks(self, ticks: Any) -> None:
        super().setTicks(ticks)
        self._make_room()

    def setTickSpacing(self, *arguments: Any, **keys: Any) -> None:
        super().setTickSpacing(*arguments, **keys)
        self._make_room()

    def showLabel(self, show: bool = True) -> None:
        super().showLabel(show)
        self._make_room()

    def resizeEvent(self, event: Any = None) -> None:
        super().resizeEvent(event)
        self._make_room()

    def _make_room(self) -> None:
        if self.orientation != "left" or not self.peers:
            return
        if self._tickLevels is None:
            levels = self.tickValues(self.range[0], self.range[1], 0)
            labels = [label for _, values in levels for label in tick_labels(values)]
        else:
            labels = [label for level in self._tickLevels for _, label in level]
        needed = self._widest(labels) + _TICK_LENGTH + self.style["tickTextOffset"][0] + 3
        if self.label.isVisible():
            needed += self.label.boundingRect().height() * 0.8
        self._needed_width = max(math.ceil(needed), self._least_width)
        width = max(peer._needed_width for peer in self.peers)
        for peer in self.peers:
            if peer.fixedWidth != width:
                pg.AxisItem.setWidth(peer, width)
