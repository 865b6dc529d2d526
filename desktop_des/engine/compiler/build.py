"""Compiles a whole model.

Instruction 0 begins the next event. Besides the events there are routines that Python calls:
`prepare` (new variables), `start` (the first and the exogenous events), `release` (waiters, after
an intervention), `observe`, `warm_up`, `outputs`, `outputs_so_far` and `readings`.
"""

from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction

from desktop_des.engine.bytecode import addresses as at
from desktop_des.engine.bytecode.opcodes import Op
from desktop_des.engine.bytecode.probes import Probes
from desktop_des.engine.bytecode.program import INTERVENTION_SIZE, Program, Site, Storage
from desktop_des.engine.compiler.assembler import Label
from desktop_des.engine.compiler.calls import CallCoder
from desktop_des.engine.compiler.events import EventCoder
from desktop_des.engine.compiler.layout import Layout, variable_key
from desktop_des.engine.compiler.observers import Observers
from desktop_des.engine.compiler.waiting import release_waiters
from desktop_des.language import core
from desktop_des.language.diagnostics import Place
from desktop_des.language.lower.graph import Declaration, LoweredModel
from desktop_des.language.types import width_of
from desktop_des.model.refs import Ref

_FIRST_ROOM = 32
_GENERATORS = {"sfc64": at.SFC64, "lcgrand": at.LCGRAND, "lehmer": at.LEHMER, "sigma": at.SIGMA}
_LISTS = {"heap": at.HEAP, "calendar": at.CALENDAR, "splay": at.SPLAY}


def compile_model(
    model: LoweredModel,
    probes: Probes,
    inherited: Mapping[Hashable, int] | None = None,
    top: int = at.HEADER_SIZE,
) -> Program:
    """With `inherited` addresses and the `top` of its memory, the program fits a run under way."""
    program = Program(model, probes)
    _Builder(Layout(program, inherited or {}, top)).build()
    return program


class _Builder:
    def __init__(self, layout: Layout) -> None:
        self.layout, self.program, self.model = layout, layout.program, layout.program.model
        for name, declaration in self.model.declarations.items():
            self.program.storage[name] = layout.place(declaration.symbol)
        self.coder = CallCoder(layout)
        self.code = self.coder.code
        self.observers = Observers(self.coder)
        self.events = EventCoder(self.coder, self.observers)

    def build(self) -> None:
        self.code.emit(Op.NEXT_EVENT)
        self._settings()
        self._events()
        self._routines()
        self.observers.finish()
        self.program.code, self.program.sites = self.code.finish(), self.code.sites

    def _settings(self) -> None:
        layout, settings = self.layout, self.model.settings
        layout.write(at.SERIAL_STEP, -1 if settings.ties == "lifo" else 1)
        layout.write(at.MICROSTEP_STEP, settings.ties == "microstep")
        layout.write(at.RESOLUTION, *_grid(settings.resolution))
        layout.write(at.TIME_STEP, *_grid(settings.time_step))
        layout.write(at.FORGIVE_NEGATIVE, settings.forgives_negative_delays)
        layout.write(at.GENERATOR, _GENERATORS[settings.generator])
        layout.write(at.LIST_STRUCTURE, _LISTS[settings.event_list])
        # The window lets its user cancel any event.
        indexing = self.events.indexing
        cancels = any(each.indexes for each in indexing.values()) or self.program.probes.narrate
        table, index = layout.reserve("list", 2 * _FIRST_ROOM), layout.reserve("index", _FIRST_ROOM)
        if layout.is_new("list"):
            layout.write(at.CANCELS, cancels)
            layout.write(at.LIST_ROOM, _FIRST_ROOM, table)
            layout.write(at.INDEX_TABLE, index if cancels else 0)
            layout.write(at.CALENDAR_BUCKETS, 1, 1.0)
        if self.program.probes.narrate:
            self.program.intervention_operands = layout.reserve("intervention", INTERVENTION_SIZE)
        least = (
            -at.LIST_LINKS
            if settings.event_list != "heap"
            else (-at.HEAP_POSITION if cancels else 0)
        )
        waiting = {edge.target.id for edge in self.model.edges if edge.when}
        for event in (each.heading for each in self.model.events):
            address, (indexes, ignored) = layout.event(event), indexing[event.id]
            links = -at.ARGUMENT_LINKS if indexes & at.BY_ARGUMENTS else -at.TARGET_LINKS
            usual = -at.LIST_LINKS if event.id in waiting else least
            layout.write(address + at.EVENT_ARITY, width_of(event.parameters))
            layout.write(address + at.EVENT_LINKS, links if indexes else usual, indexes)
            layout.write(address + at.EVENT_IGNORED, ignored)
            self.program.events[address] = event

    def _events(self) -> None:
        probes = self.program.probes
        traced, untraced = Label(), Label()
        self.code.mark(traced)
        if probes.trace_rows:
            self.observers.trace()
        self.code.mark(untraced)
        release_waiters(self.coder, after_event=True)
        self.observers.samples()
        self.observers.breakpoints(None)
        self.observers.stop_condition()
        end = self.code.here
        self.code.emit(Op.NEXT_EVENT)
        for narrated in (0, 1) if probes.narrate else (0,):
            self.coder.narrator.on = bool(narrated)
            for event in self.model.events:
                entry = self.layout.event(event.heading) + at.EVENT_ENTRY
                self.layout.write(entry + narrated, self.code.here)
                self.events.event(event)
                wanted = probes.trace_everything or event.traced
                ending = traced if wanted else untraced
                if ending.address == end:
                    self.code.emit(Op.NEXT_EVENT)
                else:
                    self.code.jump(ending)
        self.coder.narrator.on = False

    @contextmanager
    def _routine(self, name: str) -> Iterator[None]:
        self.program.routines[name] = self.code.here
        yield
        self.code.emit(Op.RETURN)

    def _routines(self) -> None:
        variables = {n: s for n, s in self.program.storage.items() if s.symbol.kind == "variable"}
        with self._routine("prepare"):
            for name, storage in variables.items():
                if self.layout.is_new(variable_key(storage.symbol)):
                    self._restart(storage)
                    self._initialise(self.model.declarations[name])
        with self._routine("start"):
            self._schedule_start()
        with self._routine("release"):
            release_waiters(self.coder, after_event=False)
        with self._routine("observe"):
            self.observers.samples()
            self.observers.breakpoints(None, pause=False)
        with self._routine("warm_up"):
            for storage in variables.values():
                self._restart(storage)
            for recorder in self.program.recorders.values():
                self.code.emit(Op.RESTART_RECORDER, recorder.address)
        with self._routine("outputs"):
            self.observers.outputs(from_anything=False)
        with self._routine("outputs_so_far"):
            self.observers.outputs(from_anything=True)
        with self._routine("readings"):
            self.observers.readings()

    def _restart(self, storage: Storage) -> None:
        if storage.has_statistics:
            count = storage.symbol.size
            self.code.emit(
                Op.RESTART_STATISTICS, storage.address, count, storage.stride, storage.storage_type
            )

    def _initialise(self, declaration: Declaration) -> None:
        if declaration.filling:
            self.coder.locals = {name: self.layout.scratch() for name in declaration.counters}
            self.coder.block([declaration.filling])

    def _schedule_start(self) -> None:
        layout, start = self.layout, self.model.settings.start
        # A negative microstep puts the start event ahead of all else at time 0.
        self.code.emit(Op.MOVE, at.MICROSTEP, layout.constant(-2))
        self.code.emit(
            Op.SCHEDULE,
            layout.edge(Ref("run"), start),
            at.ZERO,
            layout.constant(float(core.DEFAULT_PRIORITY)),
            layout.listing(*[0] * width_of(start.parameters)),
            site=Site(Place(Ref("run"), "start"), None, ()),
        )
        self.code.emit(Op.SUBTRACT_INT, at.MICROSTEP, at.ZERO, at.MICROSTEP_STEP)
        for entry in self.model.settings.exogenous:
            self.events.edge(entry)
        self.code.emit(Op.MOVE, at.MICROSTEP, at.ZERO)


def _grid(spacing: core.Expr | None) -> tuple[float, float]:
    """The spacing as the decimal fraction that was typed, where that can be held exactly."""
    value = spacing.constant if spacing else None
    if value is None:
        return 0.0, 0.0
    fraction = Fraction(repr(value))
    if max(fraction.numerator, fraction.denominator) > 10**15:
        return float(value), 1.0
    return float(fraction.numerator), float(fraction.denominator)
