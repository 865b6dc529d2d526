"""Collects instructions and resolves their labels."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from desktop_des.engine.bytecode.opcodes import RECOVERY, WIDTH, Op
from desktop_des.engine.bytecode.program import Memory, Site

_PADDING = (0,) * (WIDTH - 1)
_TARGET = 3


class Label:
    address = -1


class Assembler:
    def __init__(self) -> None:
        self.sites: list[Site | None] = []
        self._words: list[int | Label] = []
        self._uses: list[tuple[int, Label, int]] = []
        self._recovery: tuple[Label, int] | None = None

    @property
    def here(self) -> int:
        return len(self._words)

    def mark(self, label: Label) -> None:
        label.address = self.here

    def emit(self, op: Op, *operands: int | Label, site: Site | None = None) -> None:
        start, words = len(self._words), [op, *operands, *_PADDING[len(operands) :]]
        # Only the third operand is ever a label.
        if isinstance(target := words[_TARGET], Label):
            self._uses.append((start + _TARGET, target, 1))
        self._words += words
        if self._recovery:
            self._uses.append((start + RECOVERY, *self._recovery))
        self.sites.append(site)

    def move_all(self, pairs: Sequence[tuple[int, int]]) -> None:
        """Each (destination, source), three to an instruction."""
        for first in range(0, len(pairs), 3):
            batch = [address for pair in pairs[first : first + 3] for address in pair]
            if len(batch) == 2:
                self.emit(Op.MOVE, *batch)
            else:
                self.emit(Op.MOVE_THREE, *(batch + batch)[:6])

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
