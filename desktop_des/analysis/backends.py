"""Where replications run: on this machine's cores, or on a Dask cluster.

The kernel holds no GIL, so local workers are threads. They start at once, share the compiled
kernel, and need no `__main__` guard in a user's script.
"""

import os
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from typing import Any, NamedTuple

from desktop_des.analysis.estimates import Reals
from desktop_des.engine.replications import Replica, Replicator
from desktop_des.language.checker import require_sound
from desktop_des.model import files
from desktop_des.model.errors import ModelError
from desktop_des.model.inputs import embedded
from desktop_des.model.overrides import with_overrides
from desktop_des.model.records import Model
from desktop_des.model.values import Value

MAX_WORKERS = 1024
_CONNECT_SECONDS = 10
_KEPT_SCENARIOS = 16
_THREAD = threading.local()


class Chunk(NamedTuple):
    values: Reals
    failures: dict[int, str]
    seconds: float


class Backend(NamedTuple):
    submit: Callable[[dict[str, Value], Sequence[Replica]], Future[Chunk]]
    workers: int
    chunk_seconds: float  # long enough to be worth sending


class StoppedError(Exception):
    pass


def local_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_chunk(
    model: Model,
    parameters: dict[str, Value],
    replicas: Sequence[Replica],
    between_batches: Callable[[], None] = lambda: None,
) -> Chunk:
    if getattr(_THREAD, "model", None) is not model or len(_THREAD.ready) > _KEPT_SCENARIOS:
        _THREAD.model, _THREAD.ready = model, {}
    key = repr(parameters)
    if key not in _THREAD.ready:
        _THREAD.ready[key] = Replicator(require_sound(with_overrides(model, parameters=parameters)))
    started = time.perf_counter()
    values, failures = _THREAD.ready[key].run(replicas, between_batches)
    causes = {row: str(failure) for row, failure in failures.items()}
    return Chunk(values, causes, time.perf_counter() - started)


def backend_for(
    model: Model, workers: int | None, scheduler: str
) -> AbstractContextManager[Backend]:
    if workers is not None and workers not in range(1, MAX_WORKERS + 1):
        raise ModelError(f"The number of workers must be from 1 to {MAX_WORKERS}, not {workers}.")
    return (
        _cluster(model, scheduler) if scheduler else _threads(model, int(workers or local_cores()))
    )


@contextmanager
def _threads(model: Model, workers: int) -> Iterator[Backend]:
    over = threading.Event()

    def stop_if_over() -> None:
        if over.is_set():
            raise StoppedError

    pool = ThreadPoolExecutor(workers, thread_name_prefix="replication")
    try:
        yield Backend(
            lambda parameters, replicas: pool.submit(
                run_chunk, model, parameters, replicas, stop_if_over
            ),
            workers,
            0.05,
        )
    finally:
        over.set()
        pool.shutdown(cancel_futures=True)


def self_contained(model: Model) -> Model:
    """With the data of its files inside it."""
    inputs = [embedded(source, model) for source in model.inputs]
    return model.but(inputs=inputs, folder=None)


@contextmanager
def _cluster(model: Model, address: str) -> Iterator[Backend]:
    try:
        import distributed
    except ImportError:
        raise ModelError(
            "Running on a scheduler needs Dask. Install Desktop DES with its extra: "
            'pip install ".[cluster]"'
        ) from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ModelError(f"Cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        workers = sum(client.nthreads().values())
        if not workers:
            raise ModelError(
                f"The scheduler at {address} has no workers. Start some, and try again."
            )
        # A task rather than scattered data, so that it survives the loss of any worker.
        loaded: Any = client.submit(files.loads, files.dumps(self_contained(model)), pure=False)
        executor = client.get_executor(pure=False)
        yield Backend(
            lambda parameters, replicas: executor.submit(run_chunk, loaded, parameters, replicas),
            workers,
            0.5,
        )
