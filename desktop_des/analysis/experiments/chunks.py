"""The work that one worker does at a time: some replications of one scenario."""

import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from typing import NamedTuple

from desktop_des.analysis.statistics.estimates import Reals
from desktop_des.engine.run.queue_lengths import QueueLengths
from desktop_des.engine.run.replications import Gap, Replica, Replicator
from desktop_des.language.lower.lowering import lowered
from desktop_des.model.overrides import with_overrides
from desktop_des.model.records import Model
from desktop_des.model.values import Value

_KEPT_SCENARIOS = 16
_THREAD = threading.local()


class ChunkRequest(NamedTuple):
    parameters: dict[str, Value]
    replicas: Sequence[Replica]
    watched: int = 0  # how many of the first replicas have their queue lengths watched


class Chunk(NamedTuple):
    values: Reals
    failures: dict[int, str]
    gaps: dict[str, Gap]
    queues: QueueLengths | None
    seconds: float


class Backend(NamedTuple):
    """Where chunks are run."""

    submit: Callable[[ChunkRequest], Future[Chunk]]
    result: Callable[[Future[Chunk]], Chunk]
    workers: int
    chunk_seconds: float  # long enough to be worth sending


def run_chunk(
    model: Model,
    request: ChunkRequest,
    between_batches: Callable[[], None] = lambda: None,
) -> Chunk:
    parameters, replicas, watched = request
    if getattr(_THREAD, "model", None) is not model or len(_THREAD.ready) > _KEPT_SCENARIOS:
        _THREAD.model, _THREAD.ready = model, {}
    key = repr(parameters)
    if key not in _THREAD.ready:
        _THREAD.ready[key] = Replicator(lowered(with_overrides(model, parameters=parameters)))
    started = time.perf_counter()
    values, failures, gaps, queues = _THREAD.ready[key].run(replicas, between_batches, watched)
    causes = {row: str(failure) for row, failure in failures.items()}
    return Chunk(values, causes, gaps, queues, time.perf_counter() - started)
