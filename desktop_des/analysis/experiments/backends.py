"""Where replications run: on this machine's cores, or on a Dask cluster.

The kernel holds no GIL, so local workers are threads. They start at once, share the compiled
kernel, and need no `__main__` guard in a user's script.
"""

import os
import threading
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from importlib import import_module

from desktop_des.analysis.experiments.chunks import Backend, run_chunk
from desktop_des.data.inputs import embedded
from desktop_des.model.records import Model
from desktop_des.model.storage import files
from desktop_des.support.errors import ModelError

MAX_WORKERS = 1024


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
            lambda request: pool.submit(run_chunk, model, request, stop_if_over),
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
    return model.replace(inputs=inputs, folder=None)


def _cluster(model: Model, address: str) -> AbstractContextManager[Backend]:
    try:
        import_module("distributed")
    except ImportError:
        raise ModelError(
            "Running on a scheduler needs Dask. Install Desktop DES with its extra: "
            'pip install ".[cluster]"'
        ) from None
    from desktop_des.analysis.experiments.cluster import connected

    return connected(files.dumps(self_contained(model)), address)
