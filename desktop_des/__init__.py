"""Desktop DES: discrete-event simulation with event graphs.

`load` reads a model and `save` writes one. `run` gives a `Result`; a `Simulation` can be stepped.
`experiment` runs replications of scenarios.
A model that cannot be used raises `ModelError`, and one that fails while running `RunError`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from desktop_des.analysis.api import experiment
    from desktop_des.engine.run.failures import RunError
    from desktop_des.engine.run.results import Result
    from desktop_des.engine.run.simulation import Simulation, run
    from desktop_des.model.storage.files import save
    from desktop_des.support.errors import ModelError
    from desktop_des.translate.opening import load

__all__ = ["ModelError", "Result", "RunError", "Simulation", "experiment", "load", "run", "save"]

_HOMES = {
    "ModelError": "support.errors",
    "Result": "engine.run.results",
    "RunError": "engine.run.failures",
    "Simulation": "engine.run.simulation",
    "experiment": "analysis.api",
    "load": "translate.opening",
    "run": "engine.run.simulation",
    "save": "model.storage.files",
}


def __getattr__(name: str) -> Any:
    # Imported on first use, so that each command loads only what it needs.
    if name not in _HOMES:
        raise AttributeError(f"module 'desktop_des' has no attribute {name!r}")
    return getattr(import_module(f"desktop_des.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
