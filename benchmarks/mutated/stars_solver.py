"""Pure SOSP, night by night in the order of meridians, remembering who is still to be seen."""

from starcut.instances import Observation, StarsSolution

PROBLEM, OPTIONS = "stars", {"mandatory_instants": True}


def solve(instance):
    targets = instance.targets
    windows = [(w, index) for index, target in enumerate(targets) for w in target.windows]
    windows.sort(key=lambda pair: (pair[0].night, pair[0].meridian))
    last = {index: position for position, (_, index) in enumerate(windows)}
    states, night = {(0, 0): (0, ())}, -1  # by the targets taken and the time
    for position, (window, index) in enumerate(windows):
        bit, following = 1 << index, {}
        for (taken, free), (profit, seen) in states.items():
            if window.night != night:
                free = 0
            steps = [(taken, free, profit, seen)]
            start = max(free, window.release)
            end = start + window.duration
            if taken & bit == 0 and end <= window.deadline:
                observation = Observation(index, window.night, start, end)
                steps.append(
                    (taken | bit, end, profit + targets[index].profit, (*seen, observation))
                )
            for mask, time, total, schedule in steps:
                if position == last[index]:
                    mask &= ~bit
                if (mask, time) not in following or total > following[mask, time][0]:
                    following[mask, time] = total, schedule
        states, night = following, window.night
    profit, seen = max(states.values(), key=lambda entry: entry[0])
    return StarsSolution(seen), profit
