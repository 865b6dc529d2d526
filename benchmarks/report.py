"""Printing a figure beside its target."""

import statistics
from collections.abc import Sequence


def spread(values: Sequence[float]) -> str:
    """The median, and the range if there are several."""
    middle = f"{statistics.median(values):.3g}"
    return middle if len(values) == 1 else f"{middle} ({min(values):.3g} to {max(values):.3g})"


def judge(
    what: str, values: Sequence[float], *, at_least: float | None = None, under: float | None = None
) -> bool:
    """Prints the figure, and gives whether its median meets the target."""
    median = statistics.median(values)
    met = median >= at_least if at_least is not None else median < under
    target = f"at least {at_least:g}" if at_least is not None else f"under {under:g}"
    print(f"  {what}: {spread(values)}; target {target}: {'met' if met else 'MISSED'}", flush=True)
    return met
