"""A branch and bound for stars that breaks symmetry, and versions of it with one slip each."""

from functools import cache, partial

from starcut.instances import Observation, StarsSolution


def sequence(windows, slip):
    """Starts for one night's (release, deadline, duration) windows, by place, or None."""
    # Windows with one common centre admit the mirror image of any schedule.
    is_mirrored = len(windows) > 1 and len({r + d for r, d, _ in windows}) == 1

    def extend(starts, free):
        waiting = [place for place in range(len(windows)) if place not in starts]
        if not waiting:
            order = list(starts)
            is_kept = order[0] > order[-1] if slip == "both" else order[0] < order[-1]
            return starts if is_kept or not is_mirrored else None
        if any(max(free, r) + p > d for r, d, p in (windows[place] for place in waiting)):
            return None
        for place in waiting:
            if any(windows[other] == windows[place] for other in waiting if other < place):
                continue  # equal windows are served in rising order
            release, _, duration = windows[place]
            start = max(free, release)
            if found := extend({**starts, place: start}, start + duration):
                return found
        return None

    return extend({}, 0)


def assign_nights(instance, slip=None):
    """Pure: give each target a night or none. Nights, twins and states are each tried once."""
    profits = [target.profit for target in instance.targets]
    ways = [
        {
            w.night: (w.release, w.deadline, w.duration)
            for w in sorted(target.windows, key=lambda w: w.night)
            if w.release + w.duration <= w.deadline
        }
        for target in instance.targets
    ]
    visible = [index for index, way in enumerate(ways) if way]
    order = sorted(visible, key=lambda index: (len(ways[index]), -profits[index], index))
    merit = {index: (profits[index], index if slip == "tie" else -index) for index in order}
    betters = {i: [j for j in order if ways[j] == ways[i] and merit[j] > merit[i]] for i in order}

    def kind(night):
        if slip == "owners":
            return sorted(way[night] for way in ways if night in way)
        return [way.get(night) for way in ways]

    kinds = {night: kind(night) for way in ways for night in way}
    alike = {n: [m for m in kinds if m < n and kinds[m] == kinds[n]] for n in kinds}
    timed = cache(partial(sequence, slip=slip))
    reached, best = {}, (0, {})

    def booked(chosen, night):
        return tuple(ways[index][night] for index in chosen if chosen[index] == night)

    def search(rank, chosen, profit):
        nonlocal best
        if profit > best[0]:
            best = profit, chosen
        if profit + sum(profits[index] for index in order[rank:]) <= best[0]:
            return
        taken = sorted((night, ways[index][night]) for index, night in chosen.items())
        state = rank, frozenset(taken) if slip == "set" else tuple(taken)
        if reached.get(state, -1) >= profit:
            return
        reached[state], index = profit, order[rank]
        if all(better in chosen for better in betters[index]):
            for night in ways[index]:
                if any(earlier not in chosen.values() for earlier in alike[night]):
                    continue  # equal nights are opened in rising order
                if timed(booked(more := {**chosen, index: night}, night)):
                    search(rank + 1, more, profit + profits[index])
        search(rank + 1, chosen, profit)

    search(0, {}, 0)
    chosen, plan = best[1], []
    for night in set(chosen.values()):
        targets, windows = [i for i in chosen if chosen[i] == night], booked(chosen, night)
        for place, start in timed(windows).items():
            plan.append(Observation(targets[place], night, start, start + windows[place][2]))
    return StarsSolution(tuple(plan))


# Nights count as equal if they have the same windows, even if those belong to other targets.
nights_equal_without_owners = partial(assign_nights, slip="owners")
# States are remembered by their set of windows, so two equal windows in a night look like one.
states_as_sets_of_windows = partial(assign_nights, slip="set")
# Of two mirror images the one that ends with the lower place is kept, while equal windows are
# served in rising order. Each rule is valid alone.
mirror_against_twin_order = partial(assign_nights, slip="both")
# Of twins with equal profit the search takes the lower index first, but dominance the higher.
profit_tie_broken_both_ways = partial(assign_nights, slip="tie")

_PURE = "--expect optimal --variant pure --size 7"

SLIPS = {
    "nights_equal_without_owners": ("assign_nights", _PURE),
    "states_as_sets_of_windows": ("assign_nights", _PURE),
    "mirror_against_twin_order": ("assign_nights", _PURE),
    "profit_tie_broken_both_ways": ("assign_nights", _PURE),
}
