"""The event graph as immutable records, one for each part of the file.

Only structure is enforced here. Errors of meaning (unknown names, an edge to nowhere) are for
the checker to find, so that a model with errors can be saved and reopened.
"""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    Discriminator,
    Field,
    Tag,
    field_validator,
    model_validator,
)
from pydantic.json_schema import SkipJsonSchema

from desktop_des.model.refs import DRAWN, FREE_STANDING, GraphPath, Kind, Ref
from desktop_des.model.values import (
    Colour,
    Columns,
    Coordinate,
    Expression,
    FactorValue,
    Flag,
    Id,
    Identifier,
    Names,
    Number,
    ParameterValue,
    Point,
    Text,
)

FORMAT = "desktop-des"
VERSION = 2

Count = Annotated[int, Field(strict=True, ge=1, le=10**9)]
QueueOrder = Literal["fifo", "lifo", "ascending", "descending"]
Generator = Literal["sfc64", "lcgrand", "lehmer", "sigma"]
Ties = Literal["fifo", "lifo", "microstep"]
PlotKind = Literal["time", "histogram", "versus", "bars", "autocorrelation"]
DisplayKind = Literal["value", "gauge", "queue", "sparkline"]
EventList = Literal["heap", "calendar", "splay"]


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", validate_by_name=True, defer_build=True)

    description: Text = ""

    def replace(self, **changes: Any) -> Self:
        """A copy with these fields changed. Unchanged parts are shared, not copied."""
        return self.model_validate({**self.__dict__, **changes})


class NamedKind(Record):
    """A type whose values are words."""

    name: Text
    values: tuple[Text, ...] = ()


class Attribute(Record):
    """Something that every entity has."""

    name: Text
    type: Text = "real"
    initial: Expression = ""


class Parameter(Record):
    name: Text
    type: Text = ""  # with "", that of its value
    value: ParameterValue = None
    formula: Expression = ""  # in place of a value

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if self.value is None and not self.formula:
            raise ValueError('needs a "value" or a "formula"; add one')
        return self


class Input(Record):
    name: Text
    values: Annotated[tuple[Number, ...], Field(fail_fast=True)] | None = None
    file: Text = ""
    column: Text | Annotated[int, Field(strict=True, ge=1)] = ""
    columns: Columns = ()  # in place of `column`, for a table
    type: Text = ""  # the kind of its words, if they could be of several
    sheet: Text = ""
    repeat: Flag = False  # whether next() goes back to the first value after the last
    # Answers to what a file leaves open. With "", the file must settle it.
    encoding: Text = ""
    separator: Literal["", ",", ";", "bar", "tab", "space", "none", "list"] = ""
    header: Literal["", "yes", "no"] = ""
    decimal: Literal["", ".", ","] = ""
    dates: Literal["", "dmy", "mdy", "ymd"] = ""
    times: Literal["", "h:mm", "mm:ss", "clock"] = ""
    missing: Literal["", "skip"] = ""
    totals: Literal["", "skip", "keep"] = ""
    order: Literal["", "sort"] = ""

    def replace(self, **changes: Any) -> Self:
        if "values" in changes:
            return super().replace(**changes)
        # There may be a million values, which need no second check.
        return super().replace(**changes, values=None).model_copy(update={"values": self.values})


class Slot(Record):
    """A field of a queue's items, or a parameter of an event."""

    name: Text
    type: Text = "real"


class Variable(Record):
    name: Text
    type: Text
    shape: tuple[Expression, ...] = ()
    initial: Expression = ""
    track: Flag | None = None
    fields: tuple[Slot, ...] = ()
    order: QueueOrder = "fifo"
    by: Names = ""

    @property
    def keys(self) -> tuple[str, ...]:
        """What a ranked queue is ordered by, the first key first."""
        return self.by if isinstance(self.by, tuple) else (self.by,) if self.by else ()

    @property
    def tracked(self) -> bool:
        if self.track is not None:
            return self.track
        is_number = self.type in ("int", "real", "bool")
        return (is_number and not self.shape) or self.type in ("queue", "tally")


class Function(Record):
    name: Text
    parameters: tuple[Slot, ...] = ()
    body: Expression = ""


class Pictures(Record):
    """PNG or JPEG files, relative to the model's folder."""

    idle: Text = ""
    active: Text = ""


class Event(Record):
    id: Identifier = 0
    name: Text
    parameters: tuple[Slot, ...] = ()
    changes: Expression = ""
    position: Point | None = None
    label_offset: Point | None = None
    colour: Colour = ""
    pictures: Pictures | None = None

    @property
    def idle_picture(self) -> str:
        return self.pictures.idle if self.pictures else ""

    @property
    def active_picture(self) -> str:
        return self.pictures.active if self.pictures else ""


class LabelOffsets(Record):
    """How far each label of an edge is from its usual place. The rest find their own."""

    each: Point | None = Field(default=None, alias="for")
    chance: Point | None = None
    condition: Point | None = None
    when: Point | None = None
    delay: Point | None = None
    priority: Point | None = None
    arguments: Point | None = None
    all: Point | None = None


def _offset_form(value: Any) -> str:
    return "[each]" if isinstance(value, dict | LabelOffsets) else "[together]"


EdgeOffset = Annotated[
    Annotated[Point, Tag("[together]")] | Annotated[LabelOffsets, Tag("[each]")],
    Discriminator(_offset_form),
]


class Edge(Record):
    id: Identifier = 0
    source: Text = Field(alias="from")
    target: Text = Field(alias="to")
    kind: Literal["schedule", "cancel"] = "schedule"
    each: Expression = Field(default="", alias="for")
    chance: Expression = ""
    condition: Expression = ""
    when: Expression = ""
    delay: Expression = ""
    priority: Expression = ""
    arguments: tuple[Expression, ...] = ()
    all: Flag = False
    bend: Coordinate | None = None
    label_offset: EdgeOffset | None = None
    colour: Colour = ""


class Note(Record):
    """Free text on the canvas. `position` is its top left corner."""

    id: Identifier = 0
    text: Text
    position: Point
    colour: Colour = ""


class Display(Record):
    """A live view of `value` on the canvas. `position` is its top left corner."""

    id: Identifier = 0
    kind: DisplayKind = "value"
    value: Expression = ""
    label: Text = ""
    minimum: Expression = ""
    maximum: Expression = ""
    position: Point
    colour: Colour = ""


class Output(Record):
    name: Text
    value: Expression


class Exogenous(Record):
    time: Expression
    event: Text
    arguments: tuple[Expression, ...] = ()
    priority: Expression = ""


class RunSettings(Record):
    start: Text = ""
    stop_time: Expression = ""
    stop_when: Expression = ""
    warm_up: Expression = ""
    seed: Annotated[int, Field(strict=True, ge=0)] = 1
    generator: Generator = "sfc64"
    ties: Ties = "fifo"
    resolution: Expression = ""
    time_step: Expression = ""
    event_list: EventList = "heap"
    negative_delay: Literal["error", "zero"] = "error"
    watch: tuple[Expression, ...] | None = None
    trace_events: tuple[Text, ...] | None = None
    exogenous: tuple[Exogenous, ...] = ()


class Plot(Record):
    """One chart of the expressions in `series`. `versus` has the first of them along the bottom."""

    series: tuple[Expression, ...]
    kind: PlotKind = "time"
    mean: Flag = False


Drawn = Event | Edge | Note | Display


class Factor(Record):
    """A parameter that an experiment varies: over `values`, within a range, or at random."""

    name: Text
    values: Annotated[tuple[FactorValue, ...], Field(fail_fast=True)] = ()
    low: Number | None = None
    high: Number | None = None
    distribution: Expression = ""

    @property
    def drawn(self) -> bool:
        return bool(self.distribution.strip())


class Control(Record):
    """A control variate: something measured at the end of a run, and its known expectation."""

    value: Expression
    expected: Expression


class Experiment(Record):
    design: Literal["grid", "table", "hypercube"] = "grid"
    factors: tuple[Factor, ...] = ()
    points: Count = 10  # of a hypercube
    draws: Count = 10  # of the factors that have a distribution
    replications: Count = 20
    counts: tuple[Count, ...] = ()  # replications for each row of a table, if they differ
    common_random_numbers: Flag = True
    antithetic: Flag = False
    controls: tuple[Control, ...] = ()
    response: Text = ""  # the one of most interest
    best: Literal["smallest", "largest"] = "smallest"
    target: Number | None = None  # for `response`: at most this, or at least if largest is best
    # Replicate until the half-width of `response` is this, or this share of its mean.
    precision: Annotated[Number, Field(gt=0)] | None = None
    relative: Flag = False
    most_replications: Count = 10_000

    def replace(self, **changes: Any) -> Self:
        """A new number of replications is for every scenario."""
        if "replications" in changes:
            changes.setdefault("counts", ())
        return super().replace(**changes)

    @property
    def counts_in_force(self) -> tuple[int, ...]:
        rows = {len(factor.values) for factor in self.factors if not factor.drawn}
        fits = self.design == "table" and rows == {len(self.counts)}
        return self.counts if fits and not self.precision else ()


class Model(Record):
    format: Literal["desktop-des"] = "desktop-des"
    version: Literal[2] = 2
    name: Text = ""
    time_unit: Text = ""
    kinds: tuple[NamedKind, ...] = ()
    attributes: tuple[Attribute, ...] = ()
    parameters: tuple[Parameter, ...] = ()
    inputs: tuple[Input, ...] = ()
    variables: tuple[Variable, ...] = ()
    functions: tuple[Function, ...] = ()
    events: tuple[Event, ...]
    edges: tuple[Edge, ...] = ()
    outputs: tuple[Output, ...] = ()
    run: RunSettings = Field(default_factory=RunSettings)
    plots: tuple[Plot, ...] | None = None
    notes: tuple[Note, ...] = ()
    displays: tuple[Display, ...] = ()
    experiment: Experiment = Field(default_factory=Experiment)
    # Where the model's data files are looked for. Not part of the file.
    folder: SkipJsonSchema[Path | None] = Field(default=None, exclude=True)

    @field_validator("events", "edges", "notes", "displays")
    @classmethod
    def _give_ids(cls, items: tuple[Drawn, ...]) -> tuple[Drawn, ...]:
        """An item without an id takes its place in the list, or the next free number."""
        taken: set[Id] = set()
        for item in items:
            if "id" in item.model_fields_set:
                if item.id in taken:
                    raise ValueError(f"has the id {item.id!r} twice; change or remove one")
                taken.add(item.id)
        if len(taken) == len(items):
            return items
        named, number = [], 0
        for place, item in enumerate(items, start=1):
            if "id" not in item.model_fields_set:
                number = max(number, place)
                while number in taken:
                    number += 1
                taken.add(number)
                item = item.replace(id=number)
            named.append(item)
        return tuple(named)

    def graph(self, path: GraphPath) -> Self:
        """Raises `KeyError` if there is none there. A model is so far a single graph."""
        if path:
            raise KeyError(path)
        return self

    def records(self, kind: Kind) -> tuple[Any, ...]:
        """All of a kind that has a list, in order."""
        return self.run.exogenous if kind == "exogenous" else getattr(self, f"{kind}s")

    def by_ref(self, *kinds: Kind) -> dict[Ref, Any]:
        return {
            Ref(kind, record.id if kind in DRAWN else index): record
            for kind in kinds
            for index, record in enumerate(self.records(kind))
        }

    def drawn(self, kinds: tuple[Kind, ...] = DRAWN) -> dict[Ref, Drawn]:
        return self.by_ref(*kinds)

    def at(self, ref: Ref) -> Any:
        """The record that `ref` points at. Raises `LookupError` if it has gone."""
        graph = self.graph(ref.path)
        if ref.kind in ("run", "model"):
            return graph.run if ref.kind == "run" else graph
        if ref.kind not in DRAWN:
            return graph.records(ref.kind)[int(ref.key)]
        for record in graph.records(ref.kind):
            if record.id == ref.key:
                return record
        raise KeyError(ref)

    def has(self, ref: Ref) -> bool:
        try:
            self.at(ref)
        except LookupError:
            return False
        return True

    def newest(self, kind: Kind) -> Ref:
        """The last of its list, which is where an edit adds one."""
        records = self.records(kind)
        return Ref(kind, records[-1].id if kind in DRAWN else len(records) - 1)

    def names(self, *kinds: Kind) -> list[str]:
        return [record.name for kind in kinds for record in self.records(kind)]

    def named(self, kind: Kind, name: str) -> Any:
        """The first of that kind and name, or None."""
        return next((record for record in self.records(kind) if record.name == name), None)

    def event(self, id: Id) -> Event:
        event: Event = self.at(Ref("event", id))
        return event

    def edge(self, id: Id) -> Edge:
        edge: Edge = self.at(Ref("edge", id))
        return edge

    def edges_from(self, event: str) -> list[Edge]:
        """In the order in which they act."""
        return [edge for edge in self.edges if edge.source == event]

    def with_records(self, kind: Kind, records: Iterable[Record]) -> Self:
        if kind == "exogenous":
            return self.replace(run=self.run.replace(exogenous=tuple(records)))
        return self.replace(**{f"{kind}s": tuple(records)})

    def with_added(self, kind: Kind, *records: Record) -> Self:
        return self.with_records(kind, (*self.records(kind), *records))

    def with_replaced(self, ref: Ref, record: Record) -> Self:
        """`ref` points into a list."""
        assert not ref.path
        listed = self.by_ref(ref.kind).items()
        return self.with_records(ref.kind, (record if at == ref else old for at, old in listed))

    def describe(self, ref: Ref) -> str:
        """As a message names it, such as `edge Enter → Start`."""
        if ref.kind == "edge":
            edge = self.at(ref)
            twins = [
                e.id
                for e in self.graph(ref.path).edges_from(edge.source)
                if e.target == edge.target
            ]
            which = f" ({twins.index(edge.id) + 1} of {len(twins)})" if len(twins) > 1 else ""
            return f"edge {edge.source} → {edge.target}{which}"
        if ref.kind in ("exogenous", "plot"):
            return f"{'plot' if ref.kind == 'plot' else 'exogenous event'} {int(ref.key) + 1}"
        if ref.kind in ("run", "model", *FREE_STANDING):
            return "run settings" if ref.kind == "run" else ref.kind
        return f"{ref.kind} {self.at(ref).name}"

    @property
    def start_name(self) -> str:
        return self.run.start or (self.events[0].name if self.events else "")
