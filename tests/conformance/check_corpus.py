"""Usage: check_corpus.py MALIDP_SIM CORPUS.jsonl.gz [ID...]

Runs `malidp-sim check` on each case of a corpus of ADF posts or KMS commits, or on the cases with
the given ids, and compares the check result with the expected one. README.md describes the corpora.
"""
import gzip
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

Case = dict[str, Any]
Result = dict[str, Any]

# The posts corpus records only these warnings, so any other warning is ignored.
RECORDED_WARNINGS = {"writeback-upscale", "writeback-special-case", "writeback-path-busy", "output-overlay",
                     "memory-only-layer"}
MAX_PRINTED = 40


def diagnostics(result: Result, severity: str, key: str) -> set[str]:
    return {diagnostic[key] for diagnostic in result["diagnostics"] if diagnostic["severity"] == severity}


def compare_rejected_commit(case: Case, result: Result) -> str | None:
    """A rejected KMS commit must have the expected errno, and an error at or below the expected location."""
    locations = diagnostics(result, "error", "where")
    if result["errno"] == case["errno"] and any(location.startswith(case.get("where", "")) for location in locations):
        return None
    return (f"{result['errno']} at {sorted(locations)}, "
            f"expected {case['errno']} at {case.get('where', 'any location')} ({case['why']})")


def compare_rejected_post(case: Case, result: Result) -> str | None:
    """A rejected ADF post must break at least one of the expected rules."""
    errors, expected = diagnostics(result, "error", "rule"), set(case["errors"])
    if not errors & expected:
        return f"errors {sorted(errors)}, expected {case['errors']}"
    # An error that the case does not list may decide the errno, so the errno is then not compared.
    if errors <= expected and "errno" in case and result["errno"] != case["errno"]:
        return f"errno {result['errno']}, expected {case['errno']}"
    return None


def compare_accepted_post(case: Case, result: Result) -> str | None:
    """An accepted ADF post must have the expected warnings, kind of write-back and scaler settings."""
    warnings = diagnostics(result, "warning", "rule")
    if warnings & RECORDED_WARNINGS != set(case["warnings"]):
        return f"warnings {sorted(warnings)}, expected {case['warnings']}"

    writeback = result["writeback"]["kind"] if result["writeback"] else None
    if writeback != case["writeback"]:
        return f"write-back {writeback}, expected {case['writeback']}"

    scaler = result["scaler"]
    if scaler and case["scaler"]:
        scaler = {key: scaler.get(key) for key in case["scaler"]}
    if scaler != case["scaler"]:
        return f"scaler {scaler}, expected {case['scaler']}"
    return None


def check_case(program: str, case: Case) -> str | None:
    """Returns how the program's check result differs from the case, or None if the two agree."""
    done = subprocess.run([program, "check", "--json", "-"], input=json.dumps(case["scene"]),
                          capture_output=True, text=True)
    # A sanitizer exits with 1, as a rejection does, so only its message tells the two apart.
    if "Sanitizer" in done.stderr or "runtime error:" in done.stderr:
        return f"sanitizer report:\n{done.stderr}"
    try:
        result: Result = json.loads(done.stdout)["posts"][0]
    except (ValueError, LookupError):
        return f"no report (exit {done.returncode}): {done.stderr.strip()}"

    if result["accepted"] != case["accepted"] or done.returncode != (0 if case["accepted"] else 1):
        errors = sorted(diagnostics(result, "error", "rule"))
        return f"exit {done.returncode} with errors {errors}, expected {case.get('errors', case.get('why', 'none'))}"

    is_commit = "planes" in case["scene"]
    if case["accepted"]:
        return None if is_commit else compare_accepted_post(case, result)
    return compare_rejected_commit(case, result) if is_commit else compare_rejected_post(case, result)


def main(arguments: list[str]) -> int:
    if len(arguments) < 2:
        print(__doc__, file=sys.stderr)
        return 2
    program, corpus, *ids = arguments
    with gzip.open(corpus, "rt", encoding="utf-8") as lines:
        cases = {str(case["id"]): case for case in map(json.loads, lines)}
    if unknown := [case_id for case_id in ids if case_id not in cases]:
        print(f"{corpus} has no case {', '.join(unknown)}", file=sys.stderr)
        return 2

    ids = ids or list(cases)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        differences = pool.map(partial(check_case, program), (cases[case_id] for case_id in ids))
        failures = [f"case {case_id}: {text}" for case_id, text in zip(ids, differences) if text]
    for failure in failures[:MAX_PRINTED]:
        print(failure)
    print(f"{len(ids) - len(failures)} of {len(ids)} cases agree")
    return 1 if failures or not ids else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
