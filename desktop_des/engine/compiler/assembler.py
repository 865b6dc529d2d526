"""Collects instructions and resolves their labels."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from desktop_des.engine.opcodes import RECOVERY, WIDTH, Op
from desktop_des.engine.program import Memory, Site


class Label:
    address = -1


class Assembler:
    def __init__(self) -> None:
        self.sites: list[Site | None] = []
        self._words: list[int] = []
        self._uses: list[tuple[int, Label, int]] = []
        self._recovery: tuple[Label, int] | None = None

    @property
    def here(self) -> int:
        return len(self._words)

    def mark(self, label: Label) -> None:
        label.address = self.here

    def emit(self, op: Op, *operands: int | Label, site: Site | None = None) -> None:
        start = self.here
        self._words.append(op)
        for operand in operands:
            if isinstance(operand, Label):
                self._uses.append((self.here, operand, 1))
            self._words.append(0 if isinstance(operand, Label) else operand)
        self._words.extend([0] * (start + WIDTH - self.here))
        if self._recovery:
            self._uses.append((start + RECOVERY, *self._recovery))
        self.sites.append(site)

    def jump(self, label: Label) -> None:
        self.emit(Op.JUMP, 0, 0, label)

    @contextmanager
    def recovering(self, label: Label, *, from_anything: bool) -> Iterator[None]:
        """Instructions emitted inside go on at `label` when they lack data, or on any failure."""
        self._recovery = (label, 1 if from_anything else -1)
        yield
        self._recovery = None

    def finish(self) -> Memory:
        for position, label, sign in self._uses:
            assert label.address >= 0
            self._words[position] = sign * label.address
        return np.array(self._words, np.int64)
