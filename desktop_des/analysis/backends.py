"""Where replications run: on this machine's cores, or on a Dask cluster.

The kernel holds no GIL, so local workers are threads. They start at once, share the compiled
kernel, and need no `__main__` guard in a user's script.
"""

import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from typing import Any, NamedTuple

from desktop_des.analysis.chunks import Chunk, Order, run_chunk
from desktop_des.model import files
from desktop_des.model.errors import ModelError
from desktop_des.model.inputs import embedded
from desktop_des.model.records import Model

MAX_WORKERS = 1024
_CONNECT_SECONDS = 10


class Backend(NamedTuple):
    submit: Callable[[Order], Future[Chunk]]
    result: Callable[[Future[Chunk]], Chunk]
    workers: int
    chunk_seconds: float  # long enough to be worth sending


class StoppedError(Exception):
    pass


def local_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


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
            lambda order: pool.submit(run_chunk, model, order, stop_if_over),
            Future.result,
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
            lambda order: executor.submit(run_chunk, loaded, order),
            lambda future: _from_cluster(future, address),
            workers,
            0.5,
        )


def _from_cluster(future: Future[Chunk], address: str) -> Chunk:
    try:
        return future.result()
    except ModelError:
        raise
    except Exception as error:  # A cluster can fail in any way.
        raise ModelError(
            f"The cluster at {address} failed: {error!r}. Check that it is still "
            "running, and that its workers have this version of Desktop DES."
        ) from None
