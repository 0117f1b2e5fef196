"""Each algorithm of Chapter I at two sizes, beside CP-SAT at the smaller one."""

import time

import starcut
from starcut.instances import Job, JobsInstance, generate_jobs
from starcut.instances.record import replace

CPSAT_SECONDS = 1


def of(model, *equal, **options):
    return lambda count: generate_jobs(count, model, equal=equal, **options)


def without_splitting(count):
    """Windows of one length cannot lie inside each other."""
    jobs = generate_jobs(count, "LP").jobs
    return JobsInstance(
        jobs=[Job(release=j.deadline, deadline=j.deadline + 50, rate=j.rate) for j in jobs]
    )


def with_room_for_all(count):
    jobs = generate_jobs(count).jobs
    return JobsInstance(jobs=[replace(job, deadline=14 * (k + 1)) for k, job in enumerate(jobs)])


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
    ("splitting", "", 100, of("LP", releases=True)),
    ("algorithm-7", "", 2000, of("LBP")),
    ("algorithm-11", "four equal", 1000, of("LBPSTIP", "p_min", "p_max", "rate", "deadline")),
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


def main():
    print("| Method | Instances | n | at n | at 10 n | CP-SAT at n |\n|---|---|---|---|---|---|")
    for method, note, count, make in CASES:
        small = make(count // 10)
        timed(small, method)  # imports
        (result, first), (large, second) = timed(small, method), timed(make(count), method)
        assert large.status == result.status, (method, large)
        try:
            peer, seconds = timed(small, "cpsat", time_limit=CPSAT_SECONDS)
            assert peer.bound is None or peer.bound >= result.objective
            verdict = f"{seconds:.2f} s" if peer.status == "optimal" else "not proven"
        except starcut.NotApplicableError:
            verdict = "refused"
        print(
            f"| `{method}` | {note} | {count // 10:,} | "
            f"{first:.3f} s | {second:.2f} s | {verdict} |",
            flush=True,
        )
    for count in (200, 2000, 20_000):
        result, _ = timed(generate_jobs(count, machines=5, releases=True), "auto", time_limit=5)
        print(
            f"auto, {count:,} LBPSTIP jobs with releases on 5 machines, 5 s: gap {result.gap:.1%}"
        )


if __name__ == "__main__":
    main()
