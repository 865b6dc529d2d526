"""One replication of an experiment, repeated in the debugger."""

from typing import NamedTuple

from PySide6.QtWidgets import QWidget

from desktop_des.engine.debugging.history import FIRST
from desktop_des.engine.run.replications import Replica
from desktop_des.gui.running.controller import RunController
from desktop_des.gui.widgets.banner import Banner
from desktop_des.model.records import Model


class Replay(NamedTuple):
    model: Model  # with the scenario's parameters
    replica: Replica
    scenario: str
    outcome: str  # a sentence on what the experiment got


def replica_name(replica: Replica) -> str:
    return f"{replica.replication}{' (antithetic)' if replica.antithetic else ''}"


class ReplayBanner(Banner):
    """Puts the run on the replication, and says so for as long as it is."""

    def __init__(self, replay: Replay, controller: RunController, parent: QWidget) -> None:
        super().__init__("replay", parent)
        self._controller = controller
        self.add_button("Use replication 0", self._leave).setVisible(replay.replica != FIRST)
        controller.set_replica(replay.replica)
        self.show_text(
            f"Replication {replica_name(replay.replica)} of seed {replay.model.run.seed}, "
            f"with {replay.scenario}. {replay.outcome}"
        )

    def _leave(self) -> None:
        self._controller.set_replica(FIRST)
        self.show_text("")
