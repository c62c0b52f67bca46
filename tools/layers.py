"""Checks that includes point down: a C file may include headers only from its own directory and from lower layers."""
import re
import sys
from pathlib import Path

# The top-level directories by layer, highest first. Directories in the same layer may not include each other.
LAYERS = [["cli"], ["viewer"], ["regress"], ["run"], ["import"], ["convert"], ["replay"], ["scene"], ["adf", "kms"],
          ["driver"], ["io"], ["sim"], ["util"]]
DEPTHS = {directory: depth for depth, directories in enumerate(LAYERS) for directory in directories}

# Each BARRED entry has some directories, a header that they must not include even indirectly, and the reason.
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


def find_violation(root: Path, name: str, header: str) -> str | None:
    directory, other = name.split("/")[0], header.split("/")[0]
    if ".." in header.split("/"):
        return "includes start at the top of the tree"
    if other in ("tests", "docs") or (other in DEPTHS and other != directory and DEPTHS[other] <= DEPTHS[directory]):
        return f"{other}/ is not below {directory}/"
    if name.startswith("run/preload/") and other in DEPTHS and not header.startswith("run/preload/"):
        return "the preload library uses only libc"
    for directories, barred, why in BARRED:
        if name.startswith(directories) and any(found.startswith(barred) for found in reachable(root, header, set())):
            return why
    return None


def main(root: Path) -> int:
    files = sorted(path for directory in DEPTHS for path in (root / directory).rglob("*.[ch]"))
    violations = [f"{path.relative_to(root)}:{number}: must not include {header}: {why}"
              for path in files for number, header in includes_of(path)
              if (why := find_violation(root, str(path.relative_to(root)), header))]
    sys.stderr.writelines(line + "\n" for line in violations)
    return 1 if violations else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parents[1]))
