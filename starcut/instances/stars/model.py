"""Star observation scheduling (thesis II.1): targets, their windows, and schedules."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import ClassVar, Literal

from msgspec.structs import astuple, force_setattr

from starcut.instances import limits
from starcut.instances.errors import InputError, quoted
from starcut.instances.numbers import Rational, rational, settle_rational, settle_whole
from starcut.instances.record import Record, settle_truth, settle_tuple


class Step(Record, frozen=True):
    """An observation that starts at `start` or later takes `duration`."""

    start: int
    duration: int

    def __post_init__(self) -> None:
        settle_whole(self, "start", 0, limits.TIME)
        settle_whole(self, "duration", 1, limits.NIGHT_SPAN)


class Window(Record, frozen=True):
    """A stretch of one `night`, from `release` to `deadline`, in which a target can be observed.

    An observation takes `duration` unless it starts at or after one of `steps`. It earns `profit`,
    or the target's where that is None. `meridian` is kept for information only.
    """

    night: int
    release: int
    deadline: int
    duration: int
    profit: Rational | None = None
    meridian: int | None = None
    steps: tuple[Step, ...] = ()

    def __post_init__(self) -> None:
        settle_whole(self, "night", 0, limits.NIGHTS)
        settle_whole(self, "release", 0, limits.TIME)
        settle_whole(self, "deadline", self.release, limits.TIME)
        settle_whole(self, "duration", 1, limits.NIGHT_SPAN)
        if self.profit is not None:
            settle_rational(self, "profit", 0, limits.PROFIT)
        if self.meridian is not None:
            settle_whole(self, "meridian", -limits.TIME, limits.TIME)
        if self.steps != ():
            settle_tuple(self, "steps", Step)
            starts = [self.release, *(step.start for step in self.steps)]
            if starts != sorted(set(starts)):
                raise InputError("steps must start after the release, in rising order")

    def stretches(self) -> Iterator[tuple[int, int, int]]:
        """(first start, end, duration): a start in [first start, end) takes that duration."""
        first, duration = self.release, self.duration
        for step in self.steps:
            yield first, step.start, duration
            first, duration = step.start, step.duration
        yield first, self.deadline, duration


class OffsetStar(Record, frozen=True):
    """A bright star from which the telescope is offset to a target. See `Target` for the fields."""

    name: str
    ra: Rational
    dec: Rational
    keywords: str | None = None

    def __post_init__(self) -> None:
        settle_rational(self, "ra", 0, 360)
        settle_rational(self, "dec", -90, 90)


class Target(Record, frozen=True):
    """A star, which earns `profit` if it is observed in one of its `windows`.

    It is observed at most once; if `mandatory`, exactly once. `name`, and `ra` and `dec` in ICRS
    degrees, are for messages and timetables, as is the `reason` why no window is of use. `keywords`
    and `offset_stars` go into a Keck starlist.
    """

    profit: Rational
    windows: tuple[Window, ...]
    name: str | None = None
    mandatory: bool = False
    ra: Rational | None = None
    dec: Rational | None = None
    reason: str | None = None
    keywords: str | None = None
    offset_stars: tuple[OffsetStar, ...] = ()

    def __post_init__(self) -> None:
        settle_truth(self, "mandatory")
        if self.offset_stars != ():
            settle_tuple(self, "offset_stars", OffsetStar)
        settle_rational(self, "profit", 0, limits.PROFIT)
        settle_tuple(self, "windows", Window)
        if self.ra is not None:
            settle_rational(self, "ra", 0, 360)
        if self.dec is not None:
            settle_rational(self, "dec", -90, 90)

    def profit_in(self, window: Window) -> Rational:
        return self.profit if window.profit is None else window.profit


class Flex(Record, frozen=True):
    """Observations may be shortened to `factor` (x) of their duration, for that share of profit.

    `discrete` allows the two extremes, `continuous` anything between them.
    """

    kind: Literal["discrete", "continuous"]
    factor: Rational

    def __post_init__(self) -> None:
        if self.kind not in ("discrete", "continuous"):
            raise InputError(f"kind is {quoted(self.kind)}, but must be discrete or continuous")
        settle_rational(self, "factor", 0, 1)
        if self.factor == 0 or self.factor.denominator > limits.FLEX_DENOMINATOR:
            raise InputError(
                f"factor is {self.factor}, but must be above 0 with a denominator of at most "
                f"{limits.FLEX_DENOMINATOR}, such as 0.95"
            )

    @classmethod
    def parse(cls, text: str) -> "Flex":
        kind, colon, factor = text.strip().lower().partition(":")
        if not colon or kind not in ("discrete", "continuous"):
            raise InputError(f"{quoted(text)} is not of the form discrete:0.95 or continuous:0.95")
        return cls("discrete" if kind == "discrete" else "continuous", rational(factor))


class CalendarNight(Record, frozen=True):
    """A night's local date (`evening`), and the moment from which its minutes count (`origin`).

    `dark` is how many of its minutes are both dark and allocated to the run. `unallocated` has the
    first and last minute of each stretch of darkness that is not the run's, for the night sheet.
    """

    evening: date
    origin: datetime
    dark: int | None = None
    unallocated: tuple[tuple[int, int], ...] = ()

    def __post_init__(self) -> None:
        force_setattr(self, "unallocated", tuple(map(tuple, self.unallocated)))
        for first, last in self.unallocated:
            if not 0 <= first < last <= limits.TIME:
                raise InputError(f"unallocated has a stretch from minute {first} to minute {last}")
        if self.dark is not None:
            settle_whole(self, "dark", 0, limits.NIGHT_SPAN)
        if self.origin.tzinfo is None:
            raise InputError("origin needs a time zone, as in 2027-03-01T23:30:00Z")


class StarsInstance(Record, frozen=True):
    """Choose observations of `targets`, one at a time in each night, for the greatest profit.

    `nights` is their number; they count from 0. `flex` lets observations be shortened. `site` names
    the observatory and `calendar` dates each night, where the instance comes from a target list.
    `timezone`, such as "Europe/Oslo", replaces the site's for local times.
    """

    problem: ClassVar[str] = "stars"
    maximise: ClassVar[bool] = True

    nights: int
    targets: tuple[Target, ...]
    flex: Flex | None = None
    site: str | None = None
    calendar: tuple[CalendarNight, ...] | None = None
    timezone: str | None = None

    def __post_init__(self) -> None:
        settle_whole(self, "nights", 0, limits.NIGHTS)
        settle_tuple(self, "targets", Target, limits.TARGETS)
        if self.calendar is not None:
            settle_tuple(self, "calendar", CalendarNight)
            if len(self.calendar) != self.nights:
                raise InputError(f"calendar has {len(self.calendar)} nights, not {self.nights}")
        spans: dict[int, tuple[int, int]] = {}
        for index, target in enumerate(self.targets):
            for position, window in enumerate(target.windows):
                if fault := self._fault(window, spans):
                    raise InputError(f"targets[{index}].windows[{position}]: {fault}")

    def _fault(self, window: Window, spans: dict[int, tuple[int, int]]) -> str | None:
        if window.night >= self.nights:
            return f"night is {window.night}, but there are {self.nights} nights, counted from 0"
        if window.steps and self.is_continuous:
            # The best start could then lie just before a step, and no optimum would exist.
            return "continuous flex needs durations that do not depend on the start; use discrete"
        dusk, dawn = spans.get(window.night, (limits.TIME, 0))
        if window.release < dusk or window.deadline > dawn:
            dusk, dawn = spans[window.night] = min(dusk, window.release), max(dawn, window.deadline)
            if dawn - dusk > limits.NIGHT_SPAN:
                return f"night {window.night} spans more than the limit of {limits.NIGHT_SPAN:,}"
        return None

    @property
    def is_continuous(self) -> bool:
        return self.flex is not None and self.flex.kind == "continuous" and self.flex.factor < 1

    @property
    def shortest_share(self) -> Rational:
        """The least share of its duration that an observation may be given."""
        return 1 if self.flex is None else self.flex.factor

    def night_spans(self) -> dict[int, tuple[int, int]]:
        """The first release and the last deadline of each night that has windows."""
        spans: dict[int, tuple[int, int]] = {}
        for target in self.targets:
            for window in target.windows:
                dusk, dawn = spans.get(window.night, (window.release, window.deadline))
                spans[window.night] = min(dusk, window.release), max(dawn, window.deadline)
        return spans

    def label(self, target: int) -> str:
        name = self.targets[target].name
        return f"target {target}" if name is None else f"target {target} ({name})"


class Observation(Record, frozen=True):
    """The target with index `target` is observed in `night`, from `start` to `end`."""

    target: int
    night: int
    start: Rational
    end: Rational

    def __post_init__(self) -> None:
        for field in ("target", "night"):
            settle_whole(self, field, -limits.TIME, limits.TIME)
        for field in ("start", "end"):
            settle_rational(self, field, -limits.TIME, limits.TIME)


class ListedTarget(Record, frozen=True):
    """What a schedule's number `target` stands for. See `Target` for the fields."""

    target: int
    name: str | None = None
    ra: Rational | None = None
    dec: Rational | None = None
    profit: Rational | None = None

    def __post_init__(self) -> None:
        if self.ra is not None:
            settle_rational(self, "ra", 0, 360)
        if self.dec is not None:
            settle_rational(self, "dec", -90, 90)


class ListedNight(Record, frozen=True):
    """What a schedule's number `night` stands for. See `CalendarNight` for the fields."""

    night: int
    evening: date | None = None
    origin: datetime | None = None

    def __post_init__(self) -> None:
        if (self.evening if self.origin is None else self.origin.tzinfo) is None:
            raise InputError("give an evening, or an origin such as 2027-03-01T23:30:00Z")


class StarsSolution(Record, frozen=True, eq=False):
    """A schedule: its `observations`, in any order.

    A replan notes, by index, the targets that are `observed` already, and those left out that have
    `expired`: all their windows have passed. Neither matters to `check`.

    `for_targets` and `for_nights` say what the numbers stood for when the schedule was made, so
    that it can follow a changed list. Two schedules that differ only in these are equal.
    """

    problem: ClassVar[str] = "stars"

    observations: tuple[Observation, ...]
    observed: tuple[int, ...] = ()
    expired: tuple[int, ...] = ()
    for_targets: tuple[ListedTarget, ...] | None = None
    for_nights: tuple[ListedNight, ...] | None = None

    def __post_init__(self) -> None:
        settle_tuple(self, "observations", Observation)
        for field in ("observed", "expired"):
            if getattr(self, field) != ():
                settle_tuple(self, field, int)
        for field, kind in (("for_targets", ListedTarget), ("for_nights", ListedNight)):
            if getattr(self, field) is not None:
                settle_tuple(self, field, kind)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, StarsSolution) and astuple(self)[:3] == astuple(other)[:3]

    def __hash__(self) -> int:
        return hash(astuple(self)[:3])

    def __repr__(self) -> str:
        return "StarsSolution(observations={}, observed={}, expired={})".format(*astuple(self))


class Branch(Record, frozen=True):
    """A node of a certificate's tree: a leaf with `prices`, or else a question and two subtrees.

    The question is whether `target` is observed in one of `nights` (None: in any night). `yes`
    covers the schedules in which it is, and `no` all others.
    """

    prices: tuple[Rational, ...] | None = None
    target: int | None = None
    nights: tuple[int, ...] | None = None
    yes: "Branch | None" = None
    no: "Branch | None" = None

    def __post_init__(self) -> None:
        question = self.target, self.yes, self.no
        if self.prices is not None and question == (None, None, None) and self.nights is None:
            force_setattr(self, "prices", tuple(rational(price) for price in self.prices))
        elif self.prices is not None or None in question:
            raise InputError("a branch has either prices, or a target with yes and no")
        else:
            settle_whole(self, "target", 0, limits.TARGETS)
            if self.nights is not None:
                settle_tuple(self, "nights", int)


class Certificate(Record, frozen=True):
    """`prices`, one a target, from which anyone can recompute that no schedule exceeds `bound`.

    Under continuous flex, each window's range of durations is relaxed into `grades` parts. A `tree`
    splits the schedules into cases with prices of their own, and can so prove a lower bound.
    """

    problem: ClassVar[str] = "stars"

    bound: Rational
    prices: tuple[Rational, ...]
    grades: int | None = None
    tree: Branch | None = None

    def __post_init__(self) -> None:
        settle_rational(self, "bound", -(limits.PROFIT**2), limits.PROFIT**2)
        force_setattr(self, "prices", tuple(rational(price) for price in self.prices))
        if self.grades is not None:
            settle_whole(self, "grades", 1, limits.GRADES)
