#!/usr/bin/env python3
"""Runs gavel and PLT Redex on Redex's planted bugs, on one core, and prints a Markdown table."""

from __future__ import annotations

import argparse
import csv
import json
import os
import resource
import shutil
import statistics
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
REPOSITORY = HERE.parent.parent
GENERATORS = ["grammar", "enum", "ordered", "typed"]
REDEX_COLUMNS = ["bug", "generator", "cases", "counterexamples", "cpu_ms", "mean_size"]
SOUND_MODEL = "stlc"
MEMORY_BYTES = 8 << 30
# Beyond its budget, a process gets this long to load and to shrink.
GRACE_SECONDS = 120


@dataclass(frozen=True)
class RedexRun:
    """One generator on one model, over all its seeds."""

    bug: str
    generator: str
    cases: int
    counterexamples: int
    cpu_ms: float
    mean_size: float | None

    @property
    def mean_ms(self) -> float:
        return self.cpu_ms / self.counterexamples


@dataclass(frozen=True)
class Comparison:
    """Both tools on one bug."""

    bug: str
    redex: RedexRun | None
    gavel_total_ms: float
    shrunk_sizes: list[int]
    recorded_size: int

    @property
    def gavel_ms(self) -> float | None:
        """Time for each counterexample. A seed that found none still adds its time."""
        return self.gavel_total_ms / len(self.shrunk_sizes) if self.shrunk_sizes else None

    @property
    def speedup(self) -> float | None:
        return self.redex.mean_ms / self.gavel_ms if self.redex and self.gavel_ms else None


def confine() -> None:
    """Gives a child process one core and bounded memory."""
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))


def output_of(command: list[str], seconds: float, statuses: set[int]) -> str:
    try:
        ended = subprocess.run(
            command, capture_output=True, encoding="utf-8", check=False, preexec_fn=confine,
            timeout=10 * seconds + GRACE_SECONDS,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        sys.exit(f"error: {error}")
    if ended.returncode not in statuses:
        sys.exit(f"error: {' '.join(command)} ended with {ended.returncode}\n{ended.stderr}")
    return ended.stdout


def read_table(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


class Redex:
    """Redex's results: those of a stored table, and runs for what the table lacks."""

    def __init__(self, table: Path | None, seconds: float, seeds: int) -> None:
        self.table, self.seconds, self.seeds = table, seconds, seeds
        self.runs: dict[tuple[str, str], RedexRun] = {}
        try:
            for row in read_table(table) if table and table.exists() else []:
                size = float(row["mean_size"]) if row.get("mean_size") else None
                counts = int(row["cases"]), int(row["counterexamples"]), float(row["cpu_ms"])
                key = row["bug"], row["generator"]
                self.runs[key] = RedexRun(*key, *counts, size)
        except (KeyError, OSError, TypeError, ValueError) as error:
            sys.exit(f"error: {table} is no table of {', '.join(REDEX_COLUMNS)}: {error}")

    def run(self, bug: str, generator: str) -> RedexRun:
        if (bug, generator) not in self.runs:
            if not shutil.which("racket"):
                sys.exit("error: racket is not installed; Debian's package includes Redex")
            print(f"Redex: {bug}, {generator}", file=sys.stderr)
            command = ["racket", str(HERE / "redex.rkt"), bug, generator]
            command += [str(self.seconds), str(self.seeds)]
            cases, found, cpu_ms, size = output_of(command, self.seconds, {0}).split()
            figures = int(cases), int(found), float(cpu_ms), round(float(size), 1)
            self.runs[bug, generator] = RedexRun(bug, generator, *figures)
            self.save()
        return self.runs[bug, generator]

    def best(self, bug: str) -> RedexRun | None:
        runs = [self.run(bug, generator) for generator in GENERATORS]
        successful = [run for run in runs if run.counterexamples]
        return min(successful, key=lambda run: run.mean_ms, default=None)

    def save(self) -> None:
        if self.table is None:
            return
        unfinished = self.table.with_name(f"{self.table.name}.part")
        with unfinished.open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, REDEX_COLUMNS, delimiter="\t", lineterminator="\n")
            writer.writeheader()
            writer.writerows(vars(run) for run in self.runs.values())
        unfinished.replace(self.table)


def build_gavel() -> str:
    subprocess.run(["cargo", "build", "--release", "--bin", "gavel"], cwd=REPOSITORY, check=True)
    return str(REPOSITORY / os.environ.get("CARGO_TARGET_DIR", "target") / "release" / "gavel")


def campaign(gavel: str, model: str, seed: int, seconds: float) -> dict[str, Any]:
    command = [gavel, "test", str(HERE / f"{model}.rules"), "--json", "--jobs", "1"]
    command += ["--seed", str(seed), "--time", str(seconds)]
    report: dict[str, Any] = json.loads(output_of(command, seconds, {0, 1, 3}))
    return report


def compare(bug: str, recorded_size: int, redex: Redex, options: argparse.Namespace) -> Comparison:
    best = redex.best(bug)
    print(f"gavel: {bug}", file=sys.stderr)
    seconds, sizes = 0.0, []
    for seed in range(1, options.seeds + 1):
        report = campaign(options.gavel, bug, seed, options.gavel_seconds)
        counterexample = report.get("counterexample")
        seconds += (counterexample or report)["seconds"]
        if counterexample:
            sizes.append(counterexample["size"])
    return Comparison(bug, best, 1000 * seconds, sizes, recorded_size)


def figure(value: float | None) -> str:
    if value is None:
        return "–"
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_comparison(row: Comparison, seeds: int) -> None:
    sizes = row.shrunk_sizes
    print_row(
        row.bug,
        row.redex.generator if row.redex else "–",
        figure(row.redex.mean_ms if row.redex else None),
        figure(row.gavel_ms),
        figure(row.speedup),
        f"{len(sizes)}/{seeds}",
        f"{figure(statistics.mean(sizes))} ({max(sizes)})" if sizes else "–",
        row.recorded_size,
    )


def print_summary(rows: list[Comparison]) -> None:
    found = [(row.gavel_ms, row) for row in rows if row.gavel_ms is not None]
    by_redex = sum(row.redex is not None for row in rows)
    print(f"\n- Of {len(rows)} bugs, gavel finds {len(found)} and Redex {by_redex}.")
    if not found:
        return
    slowest_ms, slowest = max(found, key=lambda pair: pair[0])
    print(f"- gavel's slowest is {slowest.bug}, at {figure(slowest_ms)} ms.")
    if speedups := [row.speedup for row in rows if row.speedup]:
        mean = figure(statistics.geometric_mean(speedups))
        print(f"- Over the {len(speedups)} that both find, the geometric mean ratio is {mean}.")
    excess, largest = max(
        (statistics.mean(row.shrunk_sizes) / row.recorded_size, row.bug) for _, row in found
    )
    print(f"- The mean shrunk size is at most {excess:.2f} times the benchmark's ({largest}).")


def print_throughput(redex: Redex, options: argparse.Namespace) -> None:
    theirs = redex.run(SOUND_MODEL, "typed")
    ours = campaign(options.gavel, SOUND_MODEL, 1, options.redex_seconds)
    if ours["outcome"] != "holds" or theirs.counterexamples:
        sys.exit(f"error: the sound model {SOUND_MODEL} did not hold")
    their_rate, our_rate = 1000 * theirs.cases / theirs.cpu_ms, ours["cases"] / ours["seconds"]
    print(
        f"- On the sound {SOUND_MODEL}, gavel tests {figure(our_rate)} well-typed terms a second, "
        f"of mean size {figure(ours['mean_size'])}; Redex's typed generator {figure(their_rate)}, "
        f"of mean size {figure(theirs.mean_size)}. The ratio is {figure(our_rate / their_rate)}. "
        f"gavel also tests {figure(ours['steps'] / ours['seconds'])} of their reducts a second."
    )


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("only", nargs="*", metavar="MODEL|BUG", help="such as let-poly or stlc-4 (default: all)")
    add("--gavel", default=os.environ.get("GAVEL"), help="the binary (default: $GAVEL, or build)")
    add("--seeds", type=int, default=30, help="searches for each bug (default: 30)")
    add("--gavel-seconds", type=float, default=30, metavar="SECS",
        help="gavel's limit for each seed (default: 30)")
    add("--redex-seconds", type=float, default=15, metavar="SECS",
        help="Redex's limit for each bug and generator, and the length of the run on the sound "
        "model (default: 15)")
    add("--redex-table", type=Path, metavar="FILE.tsv",
        help="take Redex's results from this file, and add to it those that it lacks")
    options = parser.parse_args()
    if min(options.seeds, options.gavel_seconds, options.redex_seconds) <= 0:
        parser.error("seeds and seconds must be positive")
    return options


def model_of(bug: str) -> str:
    return bug.rpartition("-")[0]


def main() -> None:
    options = read_options()
    sizes = {row["bug"]: int(row["size"]) for row in read_table(HERE / "counterexamples.tsv")}
    wanted = set(options.only or sizes)
    if unknown := wanted - set(sizes) - set(map(model_of, sizes)):
        sys.exit(f"error: no model or bug is named {', '.join(sorted(unknown))}")
    options.gavel = options.gavel or build_gavel()
    redex = Redex(options.redex_table, options.redex_seconds, options.seeds)

    print_row("bug", "Redex's best", "Redex, ms", "gavel, ms", "ratio", "seeds that find it",
              "shrunk size (largest)", "benchmark's size")
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    rows = []
    for bug in (bug for bug in sizes if {bug, model_of(bug)} & wanted):
        rows.append(compare(bug, sizes[bug], redex, options))
        print_comparison(rows[-1], options.seeds)
    print_summary(rows)
    if not options.only or SOUND_MODEL in wanted:
        print_throughput(redex, options)


if __name__ == "__main__":
    main()
