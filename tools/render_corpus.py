"""Renders each accepted case of a corpus, for a sanitizer to watch: render_corpus.py PROGRAM CASES.jsonl

Each line of the corpus has `id`, `accepted` and `scene`.
"""
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any


def renders(case: dict[str, Any]) -> bool:
    done = subprocess.run([sys.argv[1], "render", "-", "--no-images", "--quiet", "--jobs", "1"],
                          input=json.dumps(case["scene"]), capture_output=True, text=True)
    if done.returncode != 0:
        print(f"case {case['id']}:\n{done.stdout}{done.stderr}")
    return done.returncode == 0


def main() -> int:
    cases = [case for case in map(json.loads, Path(sys.argv[2]).read_text().splitlines()) if case["accepted"]]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        n_rendered = sum(pool.map(renders, cases))
    print(f"{n_rendered} of {len(cases)} accepted cases rendered")
    return 0 if cases and n_rendered == len(cases) else 1


if __name__ == "__main__":
    sys.exit(main())
