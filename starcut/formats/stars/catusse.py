"""The text formats of Catusse et al. (2016) and of Fontan's solver."""

import re
from pathlib import Path

from starcut.instances import limits
from starcut.instances.errors import InputError, located, quoted
from starcut.instances.numbers import Rational, rational, show
from starcut.instances.stars.model import Observation, StarsInstance, StarsSolution, Target, Window

_FLAGS = re.IGNORECASE | re.ASCII
_COUNT = re.compile(r"nb\s+(nights|obs)\s*:?\s*(\d{1,30})", _FLAGS)
_TARGET = re.compile(r"obs\s+(\d{1,30})\s+priority\s*:\s*(\S+)", _FLAGS)
_NIGHT = re.compile(
    r"night\s+(\d{1,30})\s*:(?:\s*p\s+(\S+)\s+r\s+(\S+)\s+m\s+(\S+)\s+d\s+(\S+))?", _FLAGS
)


def is_instance(text: str) -> bool:
    return re.search(r"^\s*nb\s+nights", text[:2000], _FLAGS | re.MULTILINE) is not None


def parse_instance(path: Path, text: str) -> StarsInstance:
    reader = _Reader()
    number = 0
    try:
        for number, line in enumerate(text.replace("\xa0", " ").rstrip().split("\n"), 1):  # noqa: B007
            reader.take(line.strip())
        return reader.finish()
    except InputError as error:
        raise InputError(f"{path}, line {number}: {error}") from None


class _Reader:
    def __init__(self) -> None:
        self.counts: dict[str, int] = {}
        self.targets: list[Target] = []
        self.open_target: Target | None = None
        self.windows: list[Window] = []
        self.next_night = 0

    def take(self, line: str) -> None:
        if night := _NIGHT.fullmatch(line):
            self._night(night)
        elif target := _TARGET.fullmatch(line):
            self._target(target)
        elif (count := _COUNT.fullmatch(line)) and count[1].lower() not in self.counts:
            name, value = count[1].lower(), int(count[2])
            most = limits.NIGHTS if name == "nights" else limits.TARGETS
            if value > most:
                raise InputError(f"{value:,} {name} are above the limit of {most:,}")
            self.counts[name] = value
        elif line and self.counts and not line.startswith("#"):
            raise InputError(
                f"{quoted(line)} is neither 'Obs N priority : W' nor 'Night N: p P r R m M d D'"
            )

    def _target(self, match: re.Match[str]) -> None:
        if len(self.counts) < 2:
            raise InputError("'Nb nights' and 'Nb obs' must come before the first target")
        self._close_target()
        if int(match[1]) != len(self.targets):
            raise InputError(f"expected Obs {len(self.targets)}, found Obs {match[1]}")
        if len(self.targets) == self.counts["obs"]:
            raise InputError(f"more targets than the {self.counts['obs']} of 'Nb obs'")
        self.open_target = Target(_number(match[2]), ())
        self.windows, self.next_night = [], 0

    def _night(self, match: re.Match[str]) -> None:
        night = int(match[1])
        if self.open_target is None:
            raise InputError("a night comes before the first 'Obs' line")
        if night >= self.counts["nights"]:
            raise InputError(f"Night {night} is beyond the {self.counts['nights']} of 'Nb nights'")
        if night != self.next_night:
            raise InputError(f"expected Night {self.next_night}, found Night {night}")
        self.next_night += 1
        if match[2]:
            duration, release, meridian, deadline = map(_whole, match.group(2, 3, 4, 5))
            self.windows.append(Window(night, release, deadline, duration, meridian=meridian))

    def _close_target(self) -> None:
        if self.open_target is None:
            return
        if self.next_night < self.counts["nights"]:
            raise InputError(
                f"Obs {len(self.targets)} has {self.next_night} of its {self.counts['nights']} "
                "nights; is the file cut short?"
            )
        self.targets.append(Target(self.open_target.profit, tuple(self.windows)))

    def finish(self) -> StarsInstance:
        if len(self.counts) < 2:
            raise InputError("'Nb nights N' or 'Nb obs N' is missing")
        self._close_target()
        if len(self.targets) < self.counts["obs"]:
            raise InputError(
                f"the file ends after {len(self.targets)} of {self.counts['obs']} targets"
            )
        return StarsInstance(self.counts["nights"], tuple(self.targets))


def _number(text: str) -> Rational:
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        raise InputError(f"{quoted(text)} could be thousands or a decimal; write it without ','")
    return rational(text.replace(",", "."))


def _whole(text: str) -> int:
    value = int(text) if len(text) < limits.DIGITS and text.isdecimal() else _number(text)
    if not isinstance(value, int):
        raise InputError(f"{quoted(text)} is not a whole number")
    return value


def instance_text(instance: StarsInstance) -> str:
    """An instance as `catusse2016`. Refuses what that format would lose."""
    if instance.flex or instance.calendar:
        raise InputError("catusse2016 holds neither flex nor a calendar; write .json")
    lines = [f"Nb nights {instance.nights}", f"Nb obs {len(instance.targets)}"]
    for index, target in enumerate(instance.targets):
        windows = {window.night: window for window in target.windows}
        is_rich = any(w.steps or target.profit_in(w) != target.profit for w in target.windows)
        if is_rich or target.mandatory or target.name or len(windows) < len(target.windows):
            raise InputError(
                f"{instance.label(index)}: catusse2016 holds only a profit and one plain window "
                "a night; write .json"
            )
        lines.append(f"Obs {index} priority : {show(target.profit)}")
        lines += (f"Night {n}: {_window_text(windows.get(n))}" for n in range(instance.nights))
    return "\n".join(lines) + "\n"


def _window_text(window: Window | None) -> str:
    if window is None:
        return ""
    middle = (window.release + window.deadline) // 2
    meridian = middle if window.meridian is None else window.meridian
    return f"p {window.duration} r {window.release} m {meridian} d {window.deadline} "


def parse_schedule(path: Path, text: str) -> StarsSolution:
    """The number of nights, then for each a count and that many `window target start end`.

    The window's index is not needed: target, night and times say which window is meant.
    """
    lines = text.rstrip().split("\n")
    words = ((n, word) for n, line in enumerate(lines, 1) for word in line.split())

    def take(what: str, whole: bool = True) -> Rational:
        number, word = next(words, (len(lines), None))
        with located(f"{path}, line {number}"):
            if word is None:
                raise InputError(f"the file ends where {what} should be")
            with located(what):
                value = _whole(word) if whole else _number(word)
                if not 0 <= value <= limits.TIME:
                    raise InputError(f"{quoted(word)} is outside 0 to {limits.TIME:,}")
                return value

    observations = []
    for night in range(int(take("the number of nights"))):
        for _ in range(int(take(f"the count of night {night}"))):
            take("a window")
            target = int(take("a target"))
            start, end = take("a start", whole=False), take("an end", whole=False)
            observations.append(Observation(target, night, start, end))
    if extra := next(words, None):
        raise InputError(f"{path}, line {extra[0]}: {quoted(extra[1])} follows the last night")
    return StarsSolution(tuple(observations))
