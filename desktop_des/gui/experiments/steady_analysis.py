"""The runs behind the steady-state page. Nothing here needs Qt."""

from typing import NamedTuple

from desktop_des.analysis.statistics import steady_state
from desktop_des.analysis.statistics.steady_state import LongRun, Transient
from desktop_des.engine.run.failures import RunError
from desktop_des.gui.tasks.kernel import prepare_kernel
from desktop_des.gui.tasks.thread import CancelCheck
from desktop_des.model.records import Model
from desktop_des.support.errors import ModelError


class Request(NamedTuple):
    model: Model
    name: str
    length: float | None
    replications: int
    long_length: float | None
    batches: int


class Analysis:
    """Another thread does the `work`. What it has found stays, even if it is then cancelled."""

    def __init__(self, request: Request, transient: Transient | None) -> None:
        self.request, self.transient = request, transient
        self.long_run: LongRun | None = None
        self.share = 0.0

    def work(self, check_cancelled: CancelCheck) -> None:
        model, name, length, replications, long_length, batches = self.request

        def note(share: float) -> None:
            check_cancelled()
            self.share = share

        prepare_kernel(check_cancelled)
        try:
            self.transient = self.transient or steady_state.transient(
                model, name, length, replications, lambda share: note(share / 2)
            )
            if long_length is None:
                long_length = float(self.transient.slices.times[-1]) * replications
            self.long_run = steady_state.long_run(
                model, name, long_length, batches, lambda share: note((1 + share) / 2)
            )
        except RunError as error:
            raise ModelError(f"A run failed. {error}") from None
