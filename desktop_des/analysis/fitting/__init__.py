"""From data, or an expert's guess, to an expression. Importing this loads SciPy."""

from desktop_des.analysis.fitting.arrivals import ArrivalRates, arrival_rates
from desktop_des.analysis.fitting.expert import from_expert
from desktop_des.analysis.fitting.goodness import Goodness, goodness_of_fit, poor_fit_warning
from desktop_des.analysis.fitting.plot_points import Histogram, density, histogram, qq_points
from desktop_des.analysis.fitting.ranking import fit
from desktop_des.analysis.fitting.results import Fit, Fitting, Kind, Suggestion

__all__ = [
    "ArrivalRates",
    "Fit",
    "Fitting",
    "Goodness",
    "Histogram",
    "Kind",
    "Suggestion",
    "arrival_rates",
    "density",
    "fit",
    "from_expert",
    "goodness_of_fit",
    "histogram",
    "poor_fit_warning",
    "qq_points",
]
