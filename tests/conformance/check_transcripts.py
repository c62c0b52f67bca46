"""Usage: check_transcripts.py MALIDP_SIM DRMDIFF [CASE...]

Runs drmdiff under `malidp-sim run`, and compares its output with what it printed on Linux. Fails if
a case differs and is not in known-failures.txt, or is in that list and matches. The cases that are
named on the command line have their whole diff printed, even if they are known failures.
"""
import difflib
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

TRANSCRIPTS = Path(__file__).resolve().with_name("transcripts")
KNOWN_FAILURES = TRANSCRIPTS.with_name("known-failures.txt")
MAX_DIFF_LINES = 20


@dataclass(frozen=True)
class Run:
    """What one case printed on Linux and under malidp-sim."""
    name: str
    linux: list[str]
    ours: list[str]
    status: int
    stderr: str

    def diff(self) -> list[str]:
        return list(difflib.unified_diff(self.linux, self.ours, "Linux", "malidp-sim", lineterm="", n=1))

    def matches_outside(self, line_numbers: range) -> bool:
        if len(self.ours) != len(self.linux):
            return False
        pairs = enumerate(zip(self.linux, self.ours), 1)
        return all(linux == ours for number, (linux, ours) in pairs if number not in line_numbers)


def read_known_failures() -> dict[str, range | None]:
    """Maps each listed case to its timing-dependent line numbers, or to None if the case always differs."""
    known: dict[str, range | None] = {}
    for line in KNOWN_FAILURES.read_text().splitlines():
        if not line or line.startswith("#"):
            continue
        entry = re.fullmatch(r"(\w+)(?: +racy=(\d+)-(\d+))?", line)
        if not entry or not (TRANSCRIPTS / f"{entry[1]}.txt").exists():
            sys.exit(f"{KNOWN_FAILURES}: '{line}' is malformed, or names no transcript")
        known[entry[1]] = range(int(entry[2]), int(entry[3]) + 1) if entry[2] else None
    return known


def run_case(program: str, client: str, name: str) -> Run:
    # The random cases make hundreds of commits, and never look at the vblank counter or the clock.
    pacing = ["--fast"] if name.startswith("random_") else []
    done = subprocess.run([program, "run", "--quiet", *pacing, "--", client, name], stdin=subprocess.DEVNULL,
                          capture_output=True, text=True, errors="backslashreplace")
    linux = (TRANSCRIPTS / f"{name}.txt").read_text()
    return Run(name, linux.splitlines(), done.stdout.splitlines(), done.returncode, done.stderr)


def find_failure(run: Run, known: dict[str, range | None]) -> str | None:
    """Returns why a run fails the test, or None if the run is as expected."""
    if run.status != 0:
        return f"exited with status {run.status}\n{run.stderr}"
    if run.name not in known:
        return None if run.ours == run.linux else "differs from Linux"

    racy_lines = known[run.name]
    if racy_lines is not None:
        return None if run.matches_outside(racy_lines) else "differs from Linux outside its racy lines"
    if run.ours == run.linux:
        return f"matches Linux, so remove it from {KNOWN_FAILURES.name}"
    return None


def main(arguments: list[str]) -> int:
    if len(arguments) < 2:
        print(__doc__, file=sys.stderr)
        return 2
    program, client, *requested = arguments
    all_names = sorted(path.stem for path in TRANSCRIPTS.glob("*.txt"))
    if unknown := [name for name in requested if name not in all_names]:
        print(f"there is no transcript for {', '.join(unknown)}", file=sys.stderr)
        return 2

    names, known = requested or all_names, read_known_failures()
    n_failed = n_known = 0
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for run in pool.map(partial(run_case, program, os.path.abspath(client)), names):
            if failure := find_failure(run, known):
                n_failed += 1
                print(f"{run.name}: FAILED: {failure}")
            elif run.name in known:
                n_known += 1
                print(f"{run.name}: known failure")
            else:
                print(f"{run.name}: matches")
            if failure or requested:
                for line in run.diff()[:None if requested else MAX_DIFF_LINES]:
                    print(f"    {line}")
            sys.stdout.flush()
    print(f"{len(names) - n_known - n_failed} match Linux, {n_known} are known failures, {n_failed} failed")
    return 1 if n_failed or not names else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
