"""The kernels of the sweep: partial schedules, and their way through one unit of time."""

from typing import NamedTuple

import numpy as np

from starcut.engine.compiled import Array, inline, kernel

NONE = -1
BITS = 63  # that a field of a label can use

LABEL = np.dtype(
    [
        ("started", np.int64),  # a bit for each job that has started, while it has runs to come
        ("busy", np.int64),  # how long each machine stays busy, packed, the least lowest
        ("loss", np.int64),  # so far, and the least that the jobs not yet started will add
        ("link", np.int32),  # to its last run
        ("next_start", np.int32),  # the first of the moment's starts that it may still take
    ]
)
LINK = np.dtype([("row", np.int32), ("before", np.int32)])
START = np.dtype([(name, np.int64) for name in ("row", "bit", "length", "loss")])
DELAY = np.dtype([(name, np.int64) for name in ("bit", "loss")])
COUNTS = np.dtype([(name, np.int64) for name in ("waiting", "passed", "links")])


class Moment(NamedTuple):
    """What can happen in one unit of time."""

    starts: Array  # the runs that start now, by rising loss
    delays: Array  # what it costs a job not to have started by the end of this unit
    closing: int  # the bits of the jobs that have no later start
    price: int
    machines: int
    digits: int  # the bits of `busy` for each machine


class Front(NamedTuple):
    waiting: Array  # a stack of labels at the start of the unit
    passed: Array  # labels at its end, no two with the same `started` and `busy`
    places: Array  # a hash table of those
    links: Array
    counts: Array  # one record: how much of each array is in use


@kernel
def advance(front: Front, moment: Moment, ceiling: int, steps: int) -> int:
    """Take so many waiting labels through the moment, or fewer if an array is full; say how many.

    Each passes as it is, and waits again with each further run that a free machine could start.
    Labels that lose more than the `ceiling` are dropped.
    """
    counts = front.counts[0]
    for step in range(steps):
        is_full = counts.links + len(moment.starts) > len(front.links)
        if counts.waiting == 0 or counts.passed == len(front.passed) or is_full:
            return step
        counts.waiting -= 1
        label = front.waiting[counts.waiting]
        started, busy, loss, link = label.started, label.busy, label.loss, label.link
        _pass(front, moment, started, busy, loss, link, ceiling)
        if _lowest(busy, moment.digits):
            continue
        for place in range(label.next_start, len(moment.starts)):
            start = moment.starts[place]
            if loss + start.loss > ceiling:
                break
            if not started & start.bit:
                child, last = front.waiting[counts.waiting], front.links[counts.links]
                child.started, child.busy = started | start.bit, _with(busy, start.length, moment)
                child.loss, child.link, child.next_start = (
                    loss + start.loss,
                    counts.links,
                    place + 1,
                )
                last.row, last.before = start.row, link
                counts.waiting += 1
                counts.links += 1
    return steps


@inline
def _with(busy: int, length: int, moment: Moment) -> int:
    """Give a run to the lowest machine, which is free, and keep the machines in order."""
    digits, others, shift = moment.digits, busy >> moment.digits, 0
    while shift < digits * (moment.machines - 1) and _lowest(others >> shift, digits) < length:
        shift += digits
    return _lowest(others, shift) | (length << shift) | (others >> shift << (shift + digits))


@inline
def _lowest(number: int, digits: int) -> int:
    return number & ((1 << digits) - 1)


@inline
def _pass(
    front: Front, moment: Moment, started: int, busy: int, loss: int, link: int, ceiling: int
) -> None:
    for machine in range(moment.machines):
        shift = machine * moment.digits
        if _lowest(busy >> shift, moment.digits):
            busy -= 1 << shift
        else:
            loss += moment.price
    for place in range(len(moment.delays)):
        if not started & moment.delays[place].bit:
            loss += moment.delays[place].loss
    if loss > ceiling:
        return
    started &= ~moment.closing
    place, counts = _place_of(front, started, busy), front.counts[0]
    if front.places[place] == NONE:
        front.places[place] = counts.passed
        counts.passed += 1
    elif front.passed[front.places[place]].loss <= loss:
        return
    label = front.passed[front.places[place]]
    label.started, label.busy, label.loss, label.link = started, busy, loss, link
    label.next_start = 0


@inline
def _place_of(front: Front, started: int, busy: int) -> int:
    """The place in the hash table that holds this state, or else the free one that should."""
    mixed = started * 0x2545F4914F6CDD1D + busy
    mixed = (mixed ^ (mixed >> 29)) * 0x5851F42D4C957F2D
    place = (mixed >> 32) & (len(front.places) - 1)
    while front.places[place] != NONE:
        label = front.passed[front.places[place]]
        if label.started == started and label.busy == busy:
            break
        place = (place + 1) & (len(front.places) - 1)
    return place


@kernel
def rehash(front: Front) -> None:
    front.places[:] = NONE
    for index in range(front.counts[0].passed):
        label = front.passed[index]
        front.places[_place_of(front, label.started, label.busy)] = index


@kernel
def collect_links(front: Front, moved: Array) -> None:
    """Drop the links that no label leads to. `moved` is scratch space, an entry for each link."""
    counts, links = front.counts[0], front.links
    moved[:] = NONE
    for labels in (front.waiting[: counts.waiting], front.passed[: counts.passed]):
        for index in range(len(labels)):
            link = labels[index].link
            while link != NONE and moved[link] == NONE:
                moved[link], link = 0, links[link].before
    kept = 0
    for link in range(counts.links):
        if moved[link] != NONE:
            row, before = links[link].row, links[link].before
            links[kept].row, links[kept].before = row, NONE if before == NONE else moved[before]
            moved[link] = kept
            kept += 1
    counts.links = kept
    for labels in (front.waiting[: counts.waiting], front.passed[: counts.passed]):
        for index in range(len(labels)):
            if labels[index].link != NONE:
                labels[index].link = moved[labels[index].link]
