"""Runs chunks on a Dask cluster, and says which part of it went wrong if that fails.

All that is sent is text, bytes and functions of the standard library. So a worker of any version,
or with no Desktop DES at all, can read its task and answer with an error. Every wait has a limit.
"""

import asyncio
import logging
import operator
import pickle
import threading
import time
from collections.abc import Callable, Coroutine, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from pkgutil import resolve_name
from typing import Any, TypeVar
from uuid import uuid4

import distributed

from desktop_des.analysis.experiments import cluster_worker
from desktop_des.analysis.experiments.chunks import Backend, Chunk, ChunkRequest
from desktop_des.support.errors import ModelError

T = TypeVar("T")

CONNECT_SECONDS = 10.0
TIMEOUT_SECONDS = 30.0  # for an answer, or for a new worker once all are lost
_CLOSE_SECONDS = 2.0
_WATCH_SECONDS = 0.5
_MOST_NAMED = 5
_THREAD_NAME = "cluster client"
_FINGERPRINT = f"{cluster_worker.__name__}:FINGERPRINT"
_RUN = f"{cluster_worker.__name__}:{cluster_worker.run_sent.__name__}"
_REMEDY = "Install there what is installed here, and restart it."


@contextmanager
def connected(model_text: str, address: str) -> Iterator[Backend]:
    cluster = _Cluster(address)
    with _event_loop() as start:
        try:
            threads = start(cluster.open(model_text)).result()
            yield Backend(lambda request: start(cluster.run(request)), Future.result, threads, 0.5)
        finally:
            with suppress(Exception):  # Closing fails if the scheduler is lost.
                start(cluster.close()).result(2 * _CLOSE_SECONDS)


class _Cluster:
    """Its coroutines all run on one event loop."""

    def __init__(self, address: str) -> None:
        self._address = address
        self._client: Any = None
        self._lost = (
            f"The cluster at {address} failed: its scheduler has stopped, or cannot be reached. "
            "Start it again, and repeat the experiment."
        )

    async def open(self, model_text: str) -> int:
        """Gives the number of the workers' threads."""
        try:
            self._client = distributed.Client(
                self._address, timeout=CONNECT_SECONDS, set_as_default=False, asynchronous=True
            )
            await asyncio.wait_for(self._client, 2 * CONNECT_SECONDS)
        except Exception as error:  # Whatever is at that address can answer in any way.
            reason = str(error) or "it does not answer."
            raise ModelError(
                f"Cannot reach a Dask scheduler at {self._address}: {reason}"
            ) from None
        self._watcher = asyncio.create_task(self._watch())
        return await self._watched(self._prepare(model_text))

    async def run(self, request: ChunkRequest) -> Chunk:
        return await self._watched(self._run(request))

    async def close(self) -> None:
        try:
            await asyncio.wait_for(self._client.close(), _CLOSE_SECONDS)
        finally:
            self._client.status = "closed"  # or Dask tries again at exit, and logs an error

    async def _prepare(self, model_text: str) -> int:
        try:
            answer = await self._client.run_on_scheduler(resolve_name, _FINGERPRINT)
        except (ImportError, AttributeError) as error:
            answer = error
        if reason := _why_unusable(answer):
            raise ModelError(f"The scheduler at {self._address} {reason}. {_REMEDY}")
        threads: int = sum((await self._client.nthreads()).values())
        if not threads:
            raise ModelError(
                f"The scheduler at {self._address} has no workers. Start some, and try again."
            )
        await self._check_workers()
        # A task rather than scattered data, so that it survives the loss of any worker.
        self._model = self._client.submit(bytes, model_text.encode(), pure=False)
        return threads

    async def _run(self, request: ChunkRequest) -> Chunk:
        key, function = f"replications-{uuid4().hex}", (resolve_name, _RUN)
        task = (
            operator.call,
            function,
            cluster_worker.FINGERPRINT,
            self._model,
            pickle.dumps(request),
        )
        chunk: Chunk = await self._client.get({key: task}, key, sync=False)
        return chunk

    async def _check_workers(self) -> None:
        """One that does not answer is passed over, since each task checks its worker too."""
        asking = self._client.run(resolve_name, _FINGERPRINT, on_error="return")
        try:
            answers = await asyncio.wait_for(asking, TIMEOUT_SECONDS)
        except (OSError, TimeoutError):
            return
        errors = [
            f"The worker at {address} {reason}."
            for address, answer in sorted(answers.items())
            if not isinstance(answer, OSError) and (reason := _why_unusable(answer))
        ]
        if len(errors) > _MOST_NAMED:
            errors[_MOST_NAMED:] = [f"In all, {len(errors):,} workers cannot be used."]
        if errors:
            raise ModelError(" ".join([*errors, _REMEDY]))

    async def _watched(self, work: Coroutine[Any, Any, T]) -> T:
        """Dask itself would wait for ever for a scheduler or workers that have gone."""
        task = asyncio.create_task(self._explained(work))
        await asyncio.wait([task, self._watcher], return_when=asyncio.FIRST_COMPLETED)
        if task.done():
            return task.result()
        task.cancel()
        raise ModelError(self._watcher.result())

    async def _explained(self, work: Coroutine[Any, Any, T]) -> T:
        try:
            return await work
        except ModelError:
            raise
        except Exception as error:  # A cluster can fail in any way.
            if self._client.status == "running":
                await self._check_workers()
            if self._client.status != "running":
                raise ModelError(self._lost) from None
            raise ModelError(
                f"The cluster at {self._address} failed ({type(error).__name__}: {error}). "
                "The logs of its scheduler and workers may say why."
            ) from None

    async def _watch(self) -> str:
        """Ends only when the cluster is of no more use, and gives the reason."""
        had_workers_at = time.monotonic()
        with suppress(Exception):
            while self._client.status == "running":
                if await asyncio.wait_for(self._client.nthreads(), TIMEOUT_SECONDS):
                    had_workers_at = time.monotonic()
                elif time.monotonic() - had_workers_at > TIMEOUT_SECONDS:
                    return (
                        f"The cluster at {self._address} failed: all its workers have stopped, "
                        f"and none joined in {TIMEOUT_SECONDS:g} seconds. Start some, and "
                        "repeat the experiment."
                    )
                await asyncio.sleep(_WATCH_SECONDS)
        return self._lost


def _why_unusable(answer: object) -> str:
    """`answer` is another process's fingerprint, or the error that asking for it raised."""
    if answer == cluster_worker.FINGERPRINT:
        return ""
    if isinstance(answer, str) and answer.startswith(cluster_worker.CODE):
        return "has a version of NumPy that gives other random numbers"
    missing = (answer.name or "") if isinstance(answer, ImportError) else ""
    if missing == "desktop_des":
        return "does not have Desktop DES"
    if isinstance(answer, str | AttributeError) or missing.startswith("desktop_des."):
        return "has another version of Desktop DES, which could give other numbers"
    return f"cannot load Desktop DES ({answer})"


@contextmanager
def _event_loop() -> Iterator[Callable[[Coroutine[Any, Any, Any]], Future[Any]]]:
    """Gives a function that starts a coroutine, on a thread where Dask logs nothing."""
    for name in list(logging.root.manager.loggerDict):
        if name.partition(".")[0] in ("distributed", "tornado"):
            logging.getLogger(name).addFilter(_from_another_thread)
    loop, over = asyncio.SelectorEventLoop(), asyncio.Event()
    loop.set_exception_handler(lambda *_: None)

    def serve() -> None:
        with asyncio.Runner(loop_factory=lambda: loop) as runner:
            runner.run(over.wait())

    thread = threading.Thread(target=serve, name=_THREAD_NAME, daemon=True)
    thread.start()
    try:
        yield lambda work: asyncio.run_coroutine_threadsafe(work, loop)
    finally:
        loop.call_soon_threadsafe(over.set)
        thread.join(_CLOSE_SECONDS)


def _from_another_thread(record: logging.LogRecord) -> bool:
    return record.threadName != _THREAD_NAME
