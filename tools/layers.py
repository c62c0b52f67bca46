"""Fails if a C file includes a header from a folder that it must not know of."""
import re
import sys
from pathlib import Path

# Top first. A folder may include those after it, but not one that shares its place.
LAYERS = [["cli"], ["viewer"], ["regress"], ["run"], ["import"], ["convert"], ["replay"], ["scene"], ["adf", "kms"],
          ["driver"], ["io"], ["sim"], ["util"]]
PLACES = {folder: place for place, folders in enumerate(LAYERS) for folder in folders}

# What these folders must not reach, even through other headers, and why.
BARRED = [
    (("viewer/", "replay/report/", "regress/"), "driver/device.h", "it shows posts through driver/outcome.h"),
    (("io/",), "sim/", "io/ knows nothing of displays"),
]


def includes_of(path: Path) -> list[tuple[int, str]]:
    lines = enumerate(path.read_text().splitlines(), 1)
    return [(number, found[1]) for number, line in lines if (found := re.match(r'\s*#\s*include\s*["<](.+?)[">]', line))]


def reachable(root: Path, header: str, seen: set[str]) -> set[str]:
    if header not in seen and (root / header).is_file():
        seen.add(header)
        for _, other in includes_of(root / header):
            reachable(root, other, seen)
    return seen


def fault(root: Path, name: str, header: str) -> str | None:
    folder, other = name.split("/")[0], header.split("/")[0]
    if ".." in header.split("/"):
        return "includes start at the top of the tree"
    if other in ("tests", "docs") or (other in PLACES and other != folder and PLACES[other] <= PLACES[folder]):
        return f"{other}/ is not below {folder}/"
    if name.startswith("run/preload/") and other in PLACES and not header.startswith("run/preload/"):
        return "the preload library uses only libc"
    for folders, barred, why in BARRED:
        if name.startswith(folders) and any(found.startswith(barred) for found in reachable(root, header, set())):
            return why
    return None


def main(root: Path) -> int:
    files = sorted(path for folder in PLACES for path in (root / folder).rglob("*.[ch]"))
    faults = [f"{path.relative_to(root)}:{number}: must not include {header}: {why}"
              for path in files for number, header in includes_of(path)
              if (why := fault(root, str(path.relative_to(root)), header))]
    sys.stderr.writelines(line + "\n" for line in faults)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parents[1]))
