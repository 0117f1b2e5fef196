"""Star scheduling: stars.py [pure] [lns] [flex] [sweep] [ipag]"""

import sys

from common import DATA, RESULTS, bench, print_table, reference, starcut, value

THESIS = reference("stars")
PATHS = [DATA / "stars" / name for name in THESIS]


def at(row, seconds):
    return max(objective for time, objective in row.history if time <= seconds)


def certified_gap(row):
    return f"{1 - value(row) / value(row, 'certified'):.2%}"


def pure():
    runs = bench("pure", PATHS, "--workers", 2, "--time-limit", 120)
    print_table(
        [
            "Instance",
            "Thesis LNS, 2 h",
            "`auto`, 10 s",
            "`auto`, end",
            "Certified bound",
            "Seconds",
            "MiB",
        ],
        [
            [
                name,
                THESIS[name]["thesis_lns_7200s"],
                f"{at(row, 10):g}",
                row.objective,
                row.certified,
                f"{row.seconds:.1f}",
                row.memory_mib,
            ]
            for (name, _), row in runs.items()
        ],
    )


def lns():
    runs = bench(
        "lns",
        [path for path in PATHS if path.name.endswith("_1")],
        "--method",
        "lns",
        "--time-limit",
        120,
    )
    rows = [
        [name, THESIS[name]["thesis_lns_120s"], row.objective]
        for (name, method), row in runs.items()
        if method == "lns"
    ]
    print_table(["Instance", "Thesis LNS, 120 s", "`lns`, 120 s"], rows)


def flex():
    header, columns = ["Instance"], [THESIS]
    for kind, letters, limits in (
        ("discrete", "df", (4, 10, 16)),
        ("continuous", "cf", (8, 12, 20)),
    ):
        for sizes, seconds in zip((("400", "600"), ("800",), ("1000",)), limits, strict=True):
            paths = [path for path in PATHS if path.name.split("_")[1] in sizes]
            runs = bench(
                kind, paths, "--flex", f"{kind}:0.95", "--workers", 2, "--time-limit", seconds
            )
        rows = [runs[name, "auto"] for name in THESIS]
        header += [f"{kind.title()}: thesis, 2 h", "`auto`", "Seconds", "Certified gap"]
        columns += [
            [THESIS[name][f"thesis_{letters}_7200s"] for name in THESIS],
            [f"{value(row):.1f}" for row in rows],
            [f"{row.seconds:.0f}" for row in rows],
            [certified_gap(row) for row in rows],
        ]
    print_table(header, zip(*columns, strict=True))


def sweep():
    """Figure II.2 of the thesis: the profit against the flex factor."""
    paths, rows = [DATA / "stars" / name for name in ("ins_400_71_1", "ins_600_107_1")], []
    for factor in ("1", "0.95", "0.9", "0.85", "0.8", "0.75"):
        flex = [] if factor == "1" else ["--flex", f"discrete:{factor}"]
        runs = bench(f"sweep_{factor}", paths, *flex, "--workers", 2, "--time-limit", 10)
        found = (runs[path.name, "auto"] for path in paths)
        rows.append([factor, *(f"{value(row):.1f} ({certified_gap(row)})" for row in found)])
    print_table(["Flex factor", *(path.name for path in paths)], rows)


def ipag():
    paths = [RESULTS / f"ipag_seed_{seed}.json" for seed in (11, 12)]
    for seed, path in zip((11, 12), paths, strict=True):
        starcut(
            "generate",
            "stars",
            "--ipag",
            "--targets",
            800,
            "--nights",
            142,
            "--seed",
            seed,
            "-o",
            path,
        )
    runs = bench("ipag", paths, "--workers", 2, "--time-limit", 30)
    runs |= bench(
        "ipag_baselines", paths, "--method", "lns", "--method", "annealing", "--time-limit", 120
    )
    print_table(
        ["Instance", "`auto`, 30 s", "Certified gap", "`lns`, 120 s", "`annealing`, 120 s"],
        [
            [
                p.stem,
                value(ours),
                certified_gap(ours),
                value(runs[p.stem, "lns"]),
                value(runs[p.stem, "annealing"]),
            ]
            for p in paths
            for ours in [runs[p.stem, "auto"]]
        ],
    )


if __name__ == "__main__":
    RESULTS.mkdir(exist_ok=True)
    for part in (pure, lns, flex, sweep, ipag):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
