"""What is plotted when a model has made no choice."""

from desktop_des.model.records import Model, Plot

_MOST = 3


def plots_of(model: Model) -> tuple[Plot, ...]:
    """The model's own, or else one each for its first few tracked scalars, queues and tallies."""
    if model.plots is not None:
        return model.plots
    names = [v.name for v in model.variables if v.name and v.tracked and not v.shape]
    return tuple(Plot(series=(name,)) for name in names[:_MOST])
