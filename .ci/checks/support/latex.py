"""Compiles what `$GAVEL` writes as LaTeX, and reads the logs and the PDFs."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

GAVEL = os.environ["GAVEL"]
INPUTS = Path("tests/render").resolve()
HOSTILE = ["<script>", "\\input{x}", "&%$#_"]
COMPLAINTS = re.compile(r"^(?:!|Missing character|Overfull|LaTeX Font Warning).*", re.MULTILINE)
# In points. The documents have margins of 57.
LEAST_MARGIN = 20

PAPER = r"""\documentclass[twocolumn]{article}
\input{stlc-rules} \input{gmu-rules}
\begin{document}
\begin{mathpar} \stlcTAbs \and \stlcTApp \and \gmuTyEq \and \stlcPreservation \end{mathpar}
\stlcGrammar \input{tree}
\end{document}
"""


class Fault(Exception):
    pass


def run(folder: Path, *command: str, status: int = 0) -> str:
    ended = subprocess.run(
        command, cwd=folder, capture_output=True, encoding="utf-8", errors="replace",
        stdin=subprocess.DEVNULL, timeout=120, check=False,
    )
    if ended.returncode != status:
        raise Fault(f"{command[:3]} exits {ended.returncode}\n{ended.stdout[-800:]}{ended.stderr[-800:]}")
    return ended.stdout


def compiled(folder: Path, has_every_glyph: bool = True) -> str:
    """Compiles out.tex, checks it, and gives its text with no white space."""
    run(folder, "pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "out.tex")
    if complaints := COMPLAINTS.findall((folder / "out.log").read_text("latin-1")):
        raise Fault("; ".join(complaints[:3]))
    for page in run(folder, "pdftotext", "-bbox", "out.pdf", "-").split("<page ")[1:]:
        width, height, *edges = map(float, re.findall(r'(?:width|height|[xy]M..)="(.*?)"', page))
        for found, limit in (edges[0::2], width), (edges[1::2], height):
            if found and (min(found) < LEAST_MARGIN or max(found) > limit - LEAST_MARGIN):
                raise Fault("some text is off the page")
    text = "".join(run(folder, "pdftotext", "-raw", "out.pdf", "-").split())
    if has_every_glyph and (numbers := re.findall(r"\[U\+\w+\]", text)):
        raise Fault(f"no glyph for {sorted(set(numbers))}")
    return text


def expect(text: str, wanted: list[str]) -> None:
    if missing := [part for part in wanted if "".join(part.split()) not in text]:
        raise Fault(f"the PDF lacks {missing}")


def calculus(name: str) -> Callable[[Path], None]:
    def check(folder: Path) -> None:
        run(folder, GAVEL, "render", name, "--out", "out.tex")
        expect(compiled(folder), ["Grammar", "Rules"])

    return check


def document(*arguments: str, wanted: str = "") -> Callable[[Path], None]:
    def check(folder: Path) -> None:
        run(folder, GAVEL, *arguments, "--out", "out.tex")
        expect(compiled(folder), [wanted])

    return check


def paper(folder: Path) -> None:
    for name in "stlc", "gmu":
        run(folder, GAVEL, "render", name, "--fragment", "--out", f"{name}-rules.tex")
    run(folder, GAVEL, "derive", "stlc", "⊢ λx:Bool. x : ?", "--out", "tree.deriv")
    run(folder, GAVEL, "render", "stlc", "tree.deriv", "--fragment", "--out", "tree.tex")
    (folder / "out.tex").write_text(PAPER)
    expect(compiled(folder), ["T-Abs", "T-App", "ty-eq", "preservation", "T-Var"])


def hostile(folder: Path) -> None:
    name = "".join(HOSTILE)
    shutil.copy(INPUTS / "hostile.rules", folder / f"{name}.rules")
    run(folder, GAVEL, "render", f"{name}.rules", "--out", "out.tex")
    text = compiled(folder, has_every_glyph=False)
    comments = ["\\input{comment} &%$#_ ^~ --", "\\input{remark}", "\\end{document} 100%"]
    expect(text, [name, "a],b={c}", "snake_case", "[U+4E2D]", *comments])
    # In the title, a production, a conclusion and the name of a rule.
    if scarce := [part for part in HOSTILE if text.count(part) < 4]:
        raise Fault(f"the PDF shows {scarce} too seldom")
    goal = " ".join(HOSTILE) + ' "{ %\\\\" ok'
    run(folder, GAVEL, "derive", f"{name}.rules", goal, "--out", "out.tex")
    expect(compiled(folder), [goal])


def symbols(folder: Path) -> None:
    """Every character that gavel has a spelling or a glyph for, in a comment and as a terminal."""
    sources = ["src/render/latex/symbols.rs", "src/notation/spellings.rs"]
    tables = [Path(source).read_text("utf-8").split("LOOK_ALIKES")[0] for source in sources]
    found = sorted({c for table in tables for c in table if not c.isascii()})
    productions = "".join(f'  | "k{n}" "{c}" t "{c}{c}"  // {c}\n' for n, c in enumerate(found))
    (folder / "all.rules").write_text(f"syntax t ::=\n  | end\n{productions}", "utf-8")
    run(folder, GAVEL, "render", "all.rules", "--out", "out.tex")
    # Symbols that share a glyph show their numbers, but each has the glyph too.
    if numbers := re.findall(r"\[U\+\w+\]", source_of(folder)):
        raise Fault(f"no glyph for {sorted(set(numbers))}")
    compiled(folder, has_every_glyph=False)


def source_of(folder: Path) -> str:
    """The text of out.tex, without the numbers that tell symbols with one glyph apart."""
    return re.sub(r"\\tiny(\\allowbreak\\gavelliteral\{\[U\+\w+\]\})+", "", (folder / "out.tex").read_text())


def alphabets(folder: Path) -> None:
    """Unicode's mathematical letters and digits."""
    letters = [chr(code) for code in range(0x1D400, 0x1D800) if chr(code).isalnum()]
    productions = "".join(f'  | "{c}"\n' for c in letters)
    (folder / "all.rules").write_text(f"syntax t ::=\n{productions}", "utf-8")
    run(folder, GAVEL, "render", "all.rules", "--out", "out.tex")
    compiled(folder, has_every_glyph=False)


def main() -> int:
    names = [line.split()[0] for line in run(Path(), GAVEL, "rules").splitlines()]
    goals = dict(line.split("\t") for line in (INPUTS / "goals.tsv").read_text("utf-8").splitlines())
    checks = {name: calculus(name) for name in names}
    for name in names:
        goal = goals.get(name) or run(Path(), GAVEL, "gen", name, "--cases", "1").splitlines()[-1]
        # A generated case has its premises side by side.
        checks[f"a derivation in {name}"] = document("derive", name, goal.split("    ")[-1])
    numeral = "S(" * 300 + "Z" + ")" * 300
    nested = "(λx:Bool. x) (" * 40 + "true" + ")" * 40
    checks["a deep derivation"] = document("derive", "copl/Nat", f"{numeral} plus Z is ?", wanted="P-Zero")
    checks["a reduction"] = document("eval", "stlc", nested, wanted="R-Beta")
    negations = "if " * 200 + "true" + " then false else true" * 200
    checks["a reduction of long terms"] = document("eval", "stlc", f"(λx:Bool. x) ({negations})")
    long_string = '"' + "long " * 1000 + '" ok'
    checks["a long string"] = document("derive", str(INPUTS / "hostile.rules"), long_string)
    checks["an ML program"] = document("run", str(Path("examples/val2string.sml").resolve()))
    checks |= {"fragments in a paper": paper, "hostile text": hostile, "every symbol": symbols}
    checks["every alphabet"] = alphabets

    def fault(name: str) -> str | None:
        with tempfile.TemporaryDirectory() as folder:
            try:
                return checks[name](Path(folder))
            except Fault as error:
                return f"latex: {name}: {error}"

    with ThreadPoolExecutor(int(os.environ.get("JOBS", "2"))) as pool:
        faults = [found for found in pool.map(fault, checks) if found]
    print(*faults, f"latex: {len(checks) - len(faults)} passed, {len(faults)} failed", sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
