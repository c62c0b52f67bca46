"""Usage: render_corpus.py MALIDP_SIM CORPUS.jsonl.gz

Renders each accepted case of a corpus in tests/conformance/. With a sanitizer build of the program,
a read or write outside a buffer fails the case.
"""
import gzip
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any


def render_case(program: str, case: dict[str, Any]) -> bool:
    done = subprocess.run([program, "render", "-", "--no-images", "--quiet", "--jobs", "1"],
                          input=json.dumps(case["scene"]), capture_output=True, text=True)
    if done.returncode != 0:
        print(f"case {case['id']}:\n{done.stdout}{done.stderr}")
    return done.returncode == 0


def main(arguments: list[str]) -> int:
    if len(arguments) != 2:
        print(__doc__, file=sys.stderr)
        return 2
    program, corpus = arguments
    with gzip.open(corpus, "rt", encoding="utf-8") as lines:
        cases = [case for case in map(json.loads, lines) if case["accepted"]]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        n_rendered = sum(pool.map(partial(render_case, program), cases))
    print(f"{n_rendered} of {len(cases)} accepted cases rendered")
    return 0 if cases and n_rendered == len(cases) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
