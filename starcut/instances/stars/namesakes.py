"""Finding the targets that a schedule lists among those of an instance, by name and position."""

import math
import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from starcut.instances.errors import quoted, warn
from starcut.instances.stars.model import ListedTarget, Observation, StarsInstance, Target

_SAME, _NEAR = 2 / 3600, 60 / 3600  # degrees; between the two, a target is followed with a note
_NOWHERE = 0.0, 1000.0
# Names that only count rows, and numbers so long that a spreadsheet rounds them.
_NO_NAME = re.compile(r"^(?:line|target) \d+|^\d{12,}$|^\d[.,]\d+e\+\d+$")


class _Key(NamedTuple):
    """What tells targets apart. Those that share it are twins."""

    name: str
    dec: float
    ra: float


_UNTOLD = _Key("", *reversed(_NOWHERE))
Slots = Mapping[int, Observation | None]


def pair_targets(
    instance: StarsInstance, listed: Sequence[ListedTarget], slots: Slots
) -> tuple[dict[int, int], dict[int, str]]:
    """By the schedule's numbers: the instance's, and for the others why they were not found.

    `slots` has the observation of each planned target, if it is in one of the instance's nights.
    """
    old_keys, keys = _keys(listed, instance.targets)
    if {*keys, *old_keys} <= {_UNTOLD} or all(
        0 <= each.target < len(keys)
        and key in (keys[each.target], _UNTOLD)
        and each.profit in (None, instance.targets[each.target].profit)
        for each, key in zip(listed, old_keys, strict=True)
    ):
        return {each.target: each.target for each in listed}, {}
    old, new = defaultdict[_Key, list[ListedTarget]](list), defaultdict[_Key, list[int]](list)
    for each, key in zip(listed, old_keys, strict=True):
        old[key].append(each)
    for index, key in enumerate(keys):
        new[key].append(index)
    pairs, missing = dict[int, int](), dict[int, str]()
    found = _nearest(old, new)
    for key, twins in old.items():
        if key not in found:
            missing |= {
                each.target: _absence(each, key, instance, keys) if each.target in slots else ""
                for each in twins
            }
            continue
        for each, options in _among_twins(instance, twins, new[found[key]], slots):
            if len(options) == 1:
                pairs[each.target] = options[0]
            else:
                missing[each.target] = f"{_label(each)} " + (
                    f"could be target {' or '.join(map(str, options))}; give them other names"
                    if options
                    else "is in the plan more often than in the list"
                )
            if each.target in slots and _SAME < (apart := _distance(key, found[key])) <= _NEAR:
                warn(f"{_label(each)} is now {apart * 3600:.0f} arcsec from where the plan has it")
    return pairs, missing


def _keys(*sides: Sequence[ListedTarget | Target]) -> Iterator[list[_Key]]:
    """Names count only if both sides have some, and so do positions."""
    has_names = all(any(each.name for each in side) for side in sides)
    has_places = all(any(_place(each) != _NOWHERE for each in side) for side in sides)
    for side in sides:
        yield [
            _Key(
                _plain(each.name or "", has_places) if has_names else "",
                *reversed(_place(each) if has_places else _NOWHERE),
            )
            for each in side
        ]


def _place(each: ListedTarget | Target) -> tuple[float, float]:
    return _NOWHERE if each.ra is None or each.dec is None else (float(each.ra), float(each.dec))


def _plain(name: str, has_places: bool) -> str:
    """Without what a CSV file or a spreadsheet may change: case, blanks and leading zeros."""
    text = _NO_NAME.sub("", name.casefold()) if has_places else name.casefold()
    return re.sub(r"[\s\x00-\x1f]|^['0]+(?=.)", "", text)


def _distance(one: _Key, other: _Key) -> float:
    east = math.remainder(one.ra - other.ra, 360) * math.cos(math.radians(one.dec))
    return math.hypot(east, one.dec - other.dec)


def _nearest(old: Collection[_Key], new: Collection[_Key]) -> dict[_Key, _Key]:
    """Pairs of the same name and nearly the same position, the nearest first."""
    found = {key: key for key in old if key in new}
    rising, pairs = sorted(key for key in new if key not in found), []
    for key in (key for key in old if key not in found):
        is_placed = (key.ra, key.dec) != _NOWHERE or not key.name
        reach = _NEAR if is_placed else math.inf
        first, last = (bisect_left(rising, (key.name, key.dec + d)) for d in (-reach, reach))
        if is_placed or last - first > 1:
            pairs += [(_distance(key, other), key, other) for other in rising[first:last]]
        else:  # the name alone tells it
            pairs += [(_NEAR, key, other) for other in rising[first:last]]
    taken = set[_Key]()
    for distance, key, other in sorted(pairs):
        if distance <= _NEAR and key not in found and other not in taken:
            found[key] = other
            taken.add(other)
    return found


def _among_twins(
    instance: StarsInstance, old: list[ListedTarget], new: list[int], slots: Slots
) -> Iterator[tuple[ListedTarget, list[int]]]:
    """What each could be. Twins differ in their times or priorities, or else keep their order."""
    if len(old) == len(new) == 1:
        yield old[0], new
        return
    targets, free, is_as_many = instance.targets, list(new), len(old) == len(new)
    in_order = dict(zip(sorted(each.target for each in old), new, strict=False))
    profits = Counter(each.profit for each in old), Counter(targets[k].profit for k in new)
    profit_tells = profits[0] <= profits[1] or profits[0] >= profits[1]
    for each in sorted(old, key=lambda each: each.target not in slots):
        options, seen = free, slots.get(each.target)
        options = [k for k in options if seen and _holds(instance, k, seen)] or options
        options = [k for k in options if targets[k].name == each.name] or options
        if profit_tells:
            options = [k for k in options if targets[k].profit == each.profit] or options
        if is_as_many and in_order[each.target] in options:
            options = [in_order[each.target]]
        elif is_as_many or all(targets[k] == targets[options[0]] for k in options):
            options = options[:1]
        yield each, options
        if len(options) == 1:
            free = [k for k in free if k != options[0]]


def _holds(instance: StarsInstance, target: int, seen: Observation) -> bool:
    return any(
        window.night == seen.night
        and window.release <= seen.start <= seen.end <= window.deadline
        and duration * instance.shortest_share <= seen.end - seen.start <= duration
        for window in instance.targets[target].windows
        for _, _, duration in window.stretches()
    )


def _label(each: ListedTarget) -> str:
    return f"the plan's target {each.target}" + f" ({each.name})" * bool(each.name)


def _absence(each: ListedTarget, key: _Key, instance: StarsInstance, keys: list[_Key]) -> str:
    for target, other in zip(instance.targets, keys, strict=True):
        if key.name and other.name == key.name:
            return f"{_label(each)} is at another position in the list"
        if (key.ra, key.dec) == (other.ra, other.dec) != _NOWHERE:
            return (
                f"{_label(each)} is not in the list, which has {quoted(target.name or '')} at its "
                "position; if they are one, give it its old name"
            )
    return f"{_label(each)} is not in the list"
