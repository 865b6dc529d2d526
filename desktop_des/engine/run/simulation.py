"""Running a model from Python."""

import math
from collections.abc import Mapping
from typing import Any

from desktop_des.engine.bytecode.probes import Probes
from desktop_des.engine.compiler.build import compile_model
from desktop_des.engine.run import results
from desktop_des.engine.run.results import Fields, Result
from desktop_des.engine.run.runner import Run
from desktop_des.language.lower.lowering import lowered
from desktop_des.language.values import plain
from desktop_des.model.overrides import with_overrides
from desktop_des.model.records import Model
from desktop_des.model.values import Scalar
from desktop_des.support.errors import ModelError


class Simulation:
    """A run that can be stepped, paused and looked at, none of which changes its course.

    A model with errors raises `ModelError`. A failure while running raises `RunError`, and leaves
    the state as it was at that moment. Replications of one seed are independent of each other;
    an `antithetic` one draws 1 − U wherever the plain one draws U.
    """

    def __init__(
        self,
        model: Model,
        *,
        seed: int | None = None,
        parameters: Mapping[str, Any] | None = None,
        replication: int = 0,
        antithetic: bool = False,
    ) -> None:
        if not isinstance(replication, int) or not 0 <= replication < 2**62:
            raise ModelError(f"A replication is a whole number from 0, not {replication!r}.")
        ready = lowered(with_overrides(model, seed=seed, parameters=parameters))
        self._program = compile_model(ready, Probes())
        self._replica = replication, bool(antithetic)
        self.reset()

    def reset(self) -> None:
        """Go back to before the first event. Inputs and random streams rewind."""
        self._run = Run.start(self._program, *self._replica)
        if self._run.failure:
            raise self._run.failure

    def step(self) -> Fields | None:
        """Run one event, and give its `n`, `time`, `event` and `arguments`; None at the end."""
        run = self._run
        number = run.events if run.inside_event else run.events + 1
        run.run_to(number)
        if run.events < number:
            return None
        event, arguments = run.machine.latest_event()
        return Fields(
            n=number, time=run.clock, event=event.name, arguments=list(map(plain, arguments))
        )

    def run(self, until: float | None = None) -> None:
        """Run to the end; or pause at time `until`, after the events due then."""
        if until is not None and not until >= self.clock:
            raise ModelError(f"Cannot run until {until}: the clock is already at {self.clock}.")
        self._run.run_to(until=math.inf if until is None else until)

    def result(self) -> Result:
        """The result so far."""
        return results.result_of(self._run)

    @property
    def clock(self) -> float:
        return self._run.clock

    @property
    def state(self) -> dict[str, Scalar | str]:
        """Numbers and queue lengths, named as in a result's `final`."""
        return results.state_of(self._run.machine)

    @property
    def pending(self) -> list[Fields]:
        """The future event list in running order: `time`, `event`, `priority`, `arguments`."""
        return results.pending_of(self._run.machine)


def run(
    model: Model,
    *,
    seed: int | None = None,
    parameters: Mapping[str, Any] | None = None,
    until: float | None = None,
    replication: int = 0,
) -> Result:
    """Run a model to its end. `until` takes the place of its stop time."""
    simulation = Simulation(
        with_overrides(model, until=until),
        seed=seed,
        parameters=parameters,
        replication=replication,
    )
    simulation.run()
    return simulation.result()
