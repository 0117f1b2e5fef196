"""`auto` and PackingSolver, one after the other on each batch: glass.py PEER_PYTHON [10] [60]"""

import shlex
import sys
from pathlib import Path

from common import DATA, bench, print_table, reference, value

PUBLISHED = reference("glass")
TEN = ["A5", "A8", "A13", "A15", "B2", "B4", "B7", "B9", "B11", "B13"]


def compare(names, seconds, peer):
    paths = [DATA / "glass" / "instances" / name for name in names]
    options = [
        "--method",
        "auto",
        "--command",
        peer,
        "--reference",
        DATA / "glass" / "reference.csv",
    ]
    runs = bench(f"glass_{seconds}", paths, *options, "--workers", 2, "--time-limit", seconds)
    rows, wastes = [], []
    for name in names:
        ours, theirs = runs[name, "auto"], runs[name, peer]
        wastes.append(
            [
                value(ours),
                value(theirs),
                *(int(PUBLISHED[name][c]) for c in ("thesis_3600s", "best_published")),
            ]
        )
        speed = ours.iterations / ours.seconds / 1000
        rows.append(
            [
                name,
                *cells(wastes[-1]),
                f"{ours.history[0][0]:.2f}",
                f"{speed:.0f}",
                ours.memory_mib,
            ]
        )
    rows.append(
        ["Total", *cells([sum(column) for column in zip(*wastes, strict=True)]), "", "", ""]
    )
    header = ["Batch", "`auto`", "PackingSolver", "Ratio", "Thesis, 1 h", "Best published"]
    print_table([*header, "First plan, s", "1000 nodes/s", "MiB"], rows)
    print(f"Longest run of ours: {max(runs[name, 'auto'].seconds for name in names)} s\n")


def cells(wastes):
    texts = [f"{waste:,.0f}" for waste in wastes]
    return [*texts[:2], f"{wastes[0] / wastes[1]:.3f}", *texts[2:]]


if __name__ == "__main__":
    script = shlex.join([sys.argv[1], str(Path(__file__).with_name("packingsolver_peer.py"))])
    command = f"{script} {{instance}} {{solution}} {{time_limit}}"
    for seconds, names in ((10, list(PUBLISHED)), (60, TEN)):
        if str(seconds) in (sys.argv[2:] or [str(seconds)]):
            compare(names, seconds, command)
