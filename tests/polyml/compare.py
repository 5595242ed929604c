#!/usr/bin/env python3
"""Runs generated programs under `gavel run` and Poly/ML, and prints each on which they differ.

They must agree on whether a program is well typed, on any exception that ends it, and on the value
and type of each top-level binding. With `--modules` types are not compared, since Poly/ML prints an
abbreviation by its name. The exit status is 1 if they do not.
"""

from __future__ import annotations

import argparse
import re
import resource
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import modules
import programs

SECONDS = 60
BYTES = 2 << 30
POLY_SCRIPT = 'PolyML.print_depth 1000000; PolyML.Compiler.lineLength := 100000000; use "test.sml";'


@dataclass
class Outcome:
    """The verdict is `accepted`, `rejected`, `raised NAME`, or `broken` for anything else."""

    verdict: str
    values: dict[str, str] = field(default_factory=dict)
    types: dict[str, str] = field(default_factory=dict)
    output: str = field(default="", compare=False)


def limit_memory() -> None:
    resource.setrlimit(resource.RLIMIT_DATA, (BYTES, BYTES))


def execute(command: list[str], folder: str, script: str = "") -> tuple[int | None, str]:
    try:
        done = subprocess.run(
            command, cwd=folder, input=script, capture_output=True, encoding="utf-8",
            timeout=SECONDS, preexec_fn=limit_memory, check=False,
        )  # fmt: skip
    except subprocess.TimeoutExpired:
        return None, f"no answer within {SECONDS} s"
    return done.returncode, done.stdout + done.stderr


def renumbered(type_: str) -> str:
    """A type with its variables named in the order in which they occur.

    Poly/ML can give one name to two types that were left unknown, so those are all `_`.
    """
    numbers: dict[str, int] = {}
    type_ = re.sub(r"\b_\w+", "_", type_)
    return re.sub(r"('+)\w+", lambda it: f"{it[1]}{numbers.setdefault(it[0], len(numbers))}", type_)


def accepted(output: str, colon: str) -> Outcome:
    outcome = Outcome("accepted", output=output)
    for name, rest in re.findall(r"^val (\w+) = (.*)$", output, re.MULTILINE):
        # A record's type has colons too, but no generated value has one.
        value, _, type_ = rest.partition(colon)
        if name != "it":
            outcome.values[name], outcome.types[name] = value, renumbered(type_)
    return outcome


def under_poly(folder: str) -> Outcome:
    command = ["poly", "-q", "--error-exit", "--maxheap", "500M"]
    status, output = execute(command, folder, POLY_SCRIPT + " OS.Process.terminate OS.Process.success : unit;")
    if status == 0:
        return accepted(output, ": ")
    if "Static Errors" in output and not re.search(r"expected but|was found", output):
        return Outcome("rejected", output=output)
    raised = re.search(r"^Exception- (\w+)", output, re.MULTILINE)
    return Outcome(f"raised {raised[1]}" if raised else "broken", output=output)


def under_gavel(gavel: str, calculus: str, folder: str) -> Outcome:
    status, output = execute([gavel, "run", "test.sml", "--calculus", calculus], folder)
    if status == 0:
        return accepted(output, " : ")
    if raised := re.search(r"^error: uncaught exception (\w+)", output, re.MULTILINE):
        return Outcome(f"raised {raised[1]}", output=output)
    return Outcome("rejected" if status == 1 else "broken", output=output)


def agree(poly: Outcome, gavel: Outcome, arguments: argparse.Namespace) -> bool:
    if "broken" in (poly.verdict, gavel.verdict):
        return False
    if arguments.modules:
        return (poly.verdict, poly.values) == (gavel.verdict, gavel.values)
    if arguments.calculus == "gmu":
        return poly == gavel
    # With no value restriction, more programs have types, and more general ones.
    return poly.verdict == "rejected" or (poly.verdict, poly.values) == (gavel.verdict, gavel.values)


def program(arguments: argparse.Namespace, index: int) -> str:
    if arguments.modules:
        return modules.program(arguments.seed, index)
    return programs.program(arguments.seed, index, allows_effects=arguments.calculus == "gmu")


def compare(arguments: argparse.Namespace, index: int) -> tuple[str, str | None]:
    """Poly/ML's verdict on a program, and a report if gavel's differs."""
    text = program(arguments, index)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "test.sml").write_text(text, encoding="utf-8")
        poly, gavel = under_poly(folder), under_gavel(arguments.gavel, arguments.calculus, folder)
    if agree(poly, gavel, arguments):
        return poly.verdict, None
    sides = [f"-- {name}: {it.verdict}\n{it.output}" for name, it in (("Poly/ML", poly), ("gavel", gavel))]
    return poly.verdict, "\n".join([f"== program {index} of seed {arguments.seed}", text, *sides])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--gavel", default="gavel", help="the binary to test")
    parser.add_argument("--calculus", choices=("gmu", "exists"), default="gmu")
    parser.add_argument("--modules", action="store_true", help="generate structures and functors")
    parser.add_argument("--cases", type=int, default=1000, metavar="N")
    parser.add_argument("--seed", type=int, default=0, metavar="N")
    parser.add_argument("--jobs", type=int, default=None, metavar="N")
    parser.add_argument("--show", type=int, metavar="INDEX", help="only print this program")
    arguments = parser.parse_args()
    if arguments.show is not None:
        print(program(arguments, arguments.show), end="")
        return 0
    if arguments.cases < 1 or arguments.jobs is not None and arguments.jobs < 1:
        parser.error("--cases and --jobs must be at least 1")
    if arguments.modules and arguments.calculus != "gmu":
        parser.error("only the calculus gmu has modules")
    for command in ("poly", arguments.gavel):
        if shutil.which(command) is None:
            parser.error(f"cannot find the command `{command}`")
    arguments.gavel = str(Path(shutil.which(arguments.gavel) or "").resolve())

    verdicts: Counter[str] = Counter()
    disagreements = 0
    with ProcessPoolExecutor(arguments.jobs) as pool:
        for verdict, report in pool.map(partial(compare, arguments), range(arguments.cases)):
            verdicts[verdict.split()[0]] += 1
            if report:
                disagreements += 1
                print(report, flush=True)
    counts = ", ".join(f"{count} {verdict}" for verdict, count in sorted(verdicts.items()))
    print(f"polyml: {arguments.cases} programs ({counts}), {disagreements} disagreements")
    return 1 if disagreements else 0


if __name__ == "__main__":
    sys.exit(main())
