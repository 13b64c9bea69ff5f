"""Runs blocks of scans in this process or in spawned ones, with the same results."""

import multiprocessing
import os
import signal
from collections.abc import Sequence
from contextlib import suppress
from multiprocessing.process import BaseProcess
from typing import Any, Protocol

from engine.bayes.fit.sampler.scan import Block, BlockResult, run_block
from engine.bayes.fit.target.model import Model
from engine.errors import ModelError, SettingsError

MOST_WORKERS = 256


class _Pipe(Protocol):
    """The end of a pipe, whose class differs between the systems."""

    def send(self, message: Any, /) -> None: ...

    def recv(self) -> Any: ...

    def close(self) -> None: ...


def worker_count(wanted: int | None) -> int:
    """The wanted number of workers, checked; without one, a worker for each usable core."""
    if wanted is None:
        affinity = getattr(os, "sched_getaffinity", None)
        return len(affinity(0)) if affinity else os.cpu_count() or 1
    if not 1 <= wanted <= MOST_WORKERS:
        raise SettingsError(
            f"The number of workers is {wanted}. It must be from 1 to {MOST_WORKERS}."
        )
    return wanted


class Workers:
    """Use with `contextlib.closing`. No more start than there are blocks; one is this process."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._model: Model | None = None
        self._processes: list[BaseProcess] = []
        self._pipes: list[_Pipe] = []

    def run(self, model: Model, blocks: Sequence[Block]) -> list[BlockResult]:
        count = min(self._count, len(blocks))
        if count == 1:
            return [run_block(model, block) for block in blocks]
        try:
            if len(self._pipes) != count:
                self.close()
                self._start(count)
            news = None if model is self._model else model
            for index, pipe in enumerate(self._pipes):
                pipe.send((news, blocks[index::count]))
            self._model = model
            shares = [pipe.recv() for pipe in self._pipes]
        except (EOFError, OSError) as error:
            raise ModelError(
                "A worker process of the sampler ended unexpectedly, perhaps for lack of memory. "
                "The run so far is intact: continue it, with fewer workers if this happens again."
            ) from error
        for share in shares:
            if isinstance(share, Exception):
                raise share
        return [shares[i % count][i // count] for i in range(len(blocks))]

    def close(self) -> None:
        for pipe in self._pipes:
            pipe.close()
        for process in self._processes:
            process.kill()  # they hold nothing that needs saving
            process.join()
        self._pipes, self._processes, self._model = [], [], None

    def _start(self, count: int) -> None:
        context = multiprocessing.get_context("spawn")
        for _ in range(count):
            ours, theirs = context.Pipe()
            process = context.Process(target=_serve, args=(theirs,), daemon=True)
            process.start()
            theirs.close()
            self._pipes.append(ours)
            self._processes.append(process)


def _serve(pipe: _Pipe) -> None:
    """A worker's life, which ends with the pipe: so also when the program is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the program to handle
    with suppress(EOFError, OSError):
        model, blocks = pipe.recv()
        while True:
            try:
                results: object = [run_block(model, block) for block in blocks]
            except Exception as error:
                results = error
            pipe.send(results)
            news, blocks = pipe.recv()
            model = news or model
