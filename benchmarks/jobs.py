"""Each algorithm of Chapter I at two sizes, beside CP-SAT at the smaller one.

With the word `gaps`: how close `auto` gets to its bound on hard instances.
With `proofs [SEEDS [METHOD ...]]`: how many hard instances of each size a method proves in 20 s.
"""

import statistics
import sys
import time
from itertools import product

from common import RESULTS, print_table
from common import starcut as command

import starcut
from starcut.instances import Job, JobsInstance, generate_jobs
from starcut.instances.record import replace

CPSAT_SECONDS = 10
PATIENCE = 300
PROOF_SECONDS = 20
PROOF_SIZES = {"auto": (60, 100), "cpsat": (20, 30), "pulp": (25, 40)}


def of(model, *equal, **options):
    return lambda count: generate_jobs(count, model, equal=equal, **options)


def without_splitting(count):
    """Windows of one length cannot lie inside each other."""
    jobs = generate_jobs(count, "LP").jobs
    return JobsInstance(
        jobs=[Job(release=j.deadline, deadline=j.deadline + 50, rate=j.rate) for j in jobs]
    )


def with_some_splitting(count):
    """One job in a thousand gets a short window and the best rate."""
    jobs = list(without_splitting(count).jobs)
    jobs[::1000] = [replace(job, deadline=job.release + 10, rate=21) for job in jobs[::1000]]
    return JobsInstance(jobs=jobs)


def with_room_for_all(count):
    jobs = generate_jobs(count).jobs
    return JobsInstance(jobs=[replace(job, deadline=14 * (k + 1)) for k, job in enumerate(jobs)])


def all_equal_but(free):
    return of("LBPSTIP", *{"p_min", "p_max", "w_min", "rate", "deadline"} - {free})


def horizon(each, model="LBPSTIP", *equal, **options):
    return lambda count: of(model, *equal, horizon=each * count, **options)(count)


CASES = [
    ("algorithm-6", "5 machines", 100_000, of("LP", machines=5)),
    ("lbp-list", "", 100_000, of("LBP")),
    ("algorithm-8", "", 100_000, of("LBPST", "p_min", "rate")),
    ("algorithm-10", "", 100_000, with_room_for_all),
    ("algorithm-12", "", 100_000, of("LP", releases=True, preemptive=True)),
    ("by-release", "", 100_000, of("LP", "rate", releases=True)),
    ("no-splitting", "", 100_000, without_splitting),
    ("mirror", "LBP", 100_000, of("LBP", "deadline", releases=True)),
    ("splitting", "about n / 1,000 splitting jobs", 100_000, with_some_splitting),
    ("splitting", "any windows", 100_000, of("LP", releases=True)),
    ("algorithm-7", "", 100_000, of("LBP")),
    ("algorithm-11", "only `w_min` differs", 100_000, all_equal_but("w_min")),
    ("algorithm-11", "only `p_min` differs", 100_000, all_equal_but("p_min")),
    ("algorithm-11", "all differ, horizon 10^6 n", 1000, horizon(10**6)),
    ("algorithm-1", "horizon 50 n", 200, horizon(50)),
    ("algorithm-1", "2 machines, horizon 6 n", 50, horizon(6, machines=2)),
    ("algorithm-2", "horizon 10^6 n", 100, horizon(10**6, "LBPSTIP", "p_min", "p_max", "deadline")),
    ("algorithm-2-prime", "horizon 10^6 n", 200, horizon(10**6, "LPSTIP", "p_min")),
    ("algorithm-3", "", 200, of("LPSTIP", "w_min", "rate")),
    ("algorithm-4", "", 200, of("LPSTIP", "w_min", "deadline")),
    ("algorithm-5", "", 2000, of("LPSTIP", "w_min", "deadline")),
    ("algorithm-14", "2 machines", 2000, of("LPST", "rate", machines=2, releases=True)),
    ("matching-1", "5 machines", 200, of("LPSTIP", "p_min", "deadline", machines=5)),
    ("matching-2", "5 machines", 200, of("LPSTIP", "p_min", "rate", machines=5)),
    ("matching-3", "5 machines", 200, of("LBPST", "p_max", "deadline", machines=5)),
    ("algorithm-13", "5 machines", 200, of("LBP", machines=5, releases=True, preemptive=True)),
    ("algorithm-13", "5 machines, all released at 0", 200, of("LBP", machines=5, preemptive=True)),
]


def timed(instance, method, **limits):
    """The result, and the seconds from the call to the checked answer."""
    started = time.perf_counter()
    result = starcut.solve(instance, method, **limits)
    return result, time.perf_counter() - started


def median(measure):
    """Of three runs; one is enough if it is long."""
    first = measure()
    return first if first > 20 else statistics.median([first, measure(), measure()])


def expected_status(method):
    return "feasible" if method == "algorithm-10" else "optimal"


def seconds_to_solve(instance, method):
    def measure():
        # A copy, so that nothing is remembered of the run before.
        result, seconds = timed(replace(instance), method, time_limit=PATIENCE)
        assert result.status == expected_status(method)
        return seconds

    return median(measure)


def with_cpsat(instance, result):
    try:
        peer, seconds = timed(instance, "cpsat", time_limit=CPSAT_SECONDS)
    except starcut.NotApplicableError:
        return "refused"
    assert peer.bound is None or peer.bound >= result.objective
    assert result.bound is None or (peer.objective or 0) <= result.bound
    if peer.status == "optimal":
        return f"{seconds:.2f} s"
    return f"gap {peer.gap:.2%}" if peer.objective else "nothing"


def whole_command(instance, method, suffix=".json"):
    path = RESULTS / f"jobs{suffix}"
    starcut.write(path, instance)
    words = "solve", path, "--method", method, "--time-limit", PATIENCE, "-o", RESULTS / "out.json"

    def measure():
        seconds, _, output = command(*words)
        assert output.startswith(expected_status(method)), output
        return seconds

    return median(measure)


def growth():
    for method, note, count, make in CASES:
        small, large = make(count // 10), make(count)
        result = starcut.solve(small, method)
        first, second = seconds_to_solve(small, method), seconds_to_solve(large, method)
        times = f"{first:.3f} s", f"{second:.2f} s", f"{whole_command(large, method):.1f} s"
        yield f"`{method}`", note, f"{count // 10:,}", *times, (small, result)


def gaps():
    for model, count in product(("LBPSTIP", "PLP"), (200, 2000, 20_000)):
        instances = (
            generate_jobs(count, model, machines=m, releases=True, preemptive=preemptive, seed=11)
            for m, preemptive in product((1, 5), (False, True))
        )
        results = [starcut.solve(instance, time_limit=10) for instance in instances]
        longest = f"{max(result.seconds for result in results):.1f}"
        yield model, f"{count:,}", *(f"{result.gap:.2%}" for result in results), longest


def proofs(seeds=10, *methods):
    def proven(method, count, machines):
        instances = (
            generate_jobs(count, machines=machines, releases=True, seed=seed)
            for seed in range(int(seeds))
        )
        results = [starcut.solve(i, method, time_limit=PROOF_SECONDS, workers=2) for i in instances]
        times = [result.seconds for result in results if result.status == "optimal"]
        return f"{len(times)} of {seeds}", f"{statistics.median(times):.1f}" if times else ""

    for method in methods or PROOF_SIZES:
        for count in PROOF_SIZES[method]:
            yield f"`{method}`", count, *proven(method, count, 2), *proven(method, count, 3)


if __name__ == "__main__":
    RESULTS.mkdir(exist_ok=True)
    if sys.argv[1:2] == ["proofs"]:
        shapes = ["Proven on 2 machines", "Median, s", "Proven on 3 machines", "Median, s"]
        print_table(["Method", "Jobs", *shapes], proofs(*sys.argv[2:]))
        sys.exit()
    if "gaps" in sys.argv:
        shapes = ["1 machine", "with preemption", "5 machines", "with preemption"]
        print_table(["Model", "Jobs", *shapes, "Longest run, s"], gaps())
        sys.exit()
    columns = ["Method", "Instances", "n", "At n", "At 10 n", "Command at 10 n", "CP-SAT at n"]
    rows = list(growth())  # before CP-SAT, which may go on for a while after its limit
    from_csv = whole_command(generate_jobs(100_000, "LBP"), "lbp-list", ".csv")
    print_table(columns, [(*cells, with_cpsat(*solved)) for *cells, solved in rows])
    print(f"`lbp-list` from a CSV of 100,000 jobs: {from_csv:.1f} s")
