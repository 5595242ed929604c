#!/usr/bin/env python3
"""Measures the cost of a certified step of `gavel run`, as runs and programs grow.

Usage: benches/ml.py GAVEL
"""

import json
import resource
import subprocess
import sys
import tempfile

LOOP = "fun loop (0, a) = a | loop (n, a) = loop (n - 1, a + n)\nval result = loop (COUNT, 0)"
LIST = "val result = foldl op+ 0 (map (fn n => 2 * n) (List.tabulate (COUNT, fn n => n)))"
PADDING = "fun f0 n = [n]\n" + "".join(f"fun f{i + 1} n = n :: f{i} n\n" for i in range(1000))

PROGRAMS = [
    ("a loop of 5,000 rounds", LOOP, 5_000),
    ("a loop of 40,000 rounds", LOOP, 40_000),
    ("the first, after 1,000 functions", PADDING + LOOP, 5_000),
    ("recursion over a list of 1,000", LIST, 1_000),
    ("recursion over a list of 8,000", LIST, 8_000),
]


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(gavel: str, program: str, count: int) -> tuple[int, float]:
    """The steps of a run, and the least CPU time of three."""
    times = []
    with tempfile.NamedTemporaryFile("w", suffix=".sml") as file:
        print(program.replace("COUNT", str(count)), file=file, flush=True)
        for _ in range(3):
            start = cpu_seconds()
            report = subprocess.check_output([gavel, "run", file.name, "--json"], timeout=120)
            times.append(cpu_seconds() - start)
    return json.loads(report)["steps"], min(times)


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print("| program | steps | µs a step |\n|---|---|---|")
    for name, program, count in PROGRAMS:
        idle_steps, idle_time = measure(sys.argv[1], program, 0)
        steps, time = measure(sys.argv[1], program, count)
        steps -= idle_steps
        print(f"| {name} | {steps:,} | {(time - idle_time) / steps * 1e6:.0f} |")


if __name__ == "__main__":
    main()
