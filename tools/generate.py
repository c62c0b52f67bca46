#!/usr/bin/env python3
"""Usage: generate.py MALIDP_SIM [--check]

Writes the files that repeat the program's own tables: the reference pages, the man page and the
scene schema. With --check, writes nothing and fails if one of those files is out of date.
"""
import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

from schema import scene_schema

ROOT = Path(__file__).resolve().parent.parent
NOTICE = "<!-- Made by `./dev docs` from the program's own tables. -->\n"
EXIT_STATUS = ("0 if all is well; 1 if a post was rejected or a test failed; 2 for bad usage, a scene "
               "error, or a file that cannot be read or written.")
ENVIRONMENT = {
    "NO_COLOR": "Turns colour off. Colour and progress appear only on a terminal.",
    "MALIDP_SIM_CPU": "The newest kernels to use: c, neon, avx2 or avx512. Frames are the same with all.",
}


class Program:
    def __init__(self, path: str) -> None:
        self.path = path

    def text(self, *arguments: str) -> str:
        return subprocess.run([self.path, *arguments], check=True, capture_output=True, text=True).stdout

    def data(self, command: str, key: str, *options: str) -> list[dict[str, Any]]:
        items: list[dict[str, Any]] = json.loads(self.text(command, "--json", *options))[key]
        return items

    def commands(self) -> list[tuple[str, str, list[tuple[str, str]]]]:
        """Returns each command's usage line, summary and options, without --help and --version."""
        result = []
        for name in re.findall(r"^  (\w+) ", self.text("--help"), re.M):
            usage, summary, options = self.text(name, "--help").split("\n\n")
            rows = [(line[2:22].strip(), line[23:]) for line in options.splitlines()[:-2]]
            result.append((usage.removeprefix("Usage: ").strip(), summary, rows))
        return result


def table(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |\n" for line in lines)


def rule_rows(program: Program, driver: str) -> tuple[list[list[str]], list[list[str]]]:
    rules = program.data("explain", "rules", "--driver", driver)
    errors = [[f"`{r['rule']}`" + ("" if r["errno"] == "EINVAL" else f" ({r['errno']})"), r["when"], r["mend"]]
              for r in rules if r["errno"]]
    return errors, [[f"`{r['rule']}`", r["when"], r["mend"]] for r in rules if not r["errno"]]


def kms_rules_page(program: Program) -> str:
    errors, warnings = rule_rows(program, "kms")
    return f"""# KMS rules
{NOTICE}
A [commit](kms.md) is checked against every rule, and each one that it breaks is reported, unless it only follows
from another. `malidp-sim explain RULE --driver kms` prints one entry of these tables.

## Errors

The commit is rejected, and changes nothing. The errno is EINVAL unless the table says otherwise. With several
errors it is the one that the kernel would meet first: in making each framebuffer, lowest plane first; in setting
each property; in the DRM core's checks; then in the driver's.

{table(["Rule", "Broken when", "To fix it"], errors)}
For `scaler-clock`, with input iw x ih after rotation and output ow x oh, mclk must be at least
- on DP550 and DP650, pxclk x (max(iw, ow) x ih + ow x max(0, oh - ih)) / ((htotal - 2) x oh);
- on DP500, pxclk x max(15, floor(15 x iw x ih / (htotal x oh))) / 10.

## Warnings

The commit is accepted and drawn; `--strict` fails it.

{table(["Rule", "When", "What to do"], warnings)}"""


def rules_page(program: Program) -> str:
    errors, warnings = rule_rows(program, "adf")
    return f"""# ADF rules
{NOTICE}
A post is checked against every rule, and each one that it breaks is reported, unless it only follows from
another. `malidp-sim explain RULE` prints one entry of these tables.

Rectangles and scaler sizes are after rotation; `w`, `h`, pitches and crops are in the buffer's own
axes. A config is an input unless it has BUFFER_OUTPUT. One whose flags are exactly SMART_BBOX is no
layer: it gives the smart layer's bounding box and that box's colour.

## Errors

The post is rejected, and the screen keeps the frame before. The errno is EINVAL unless the table
says otherwise; with several errors it is that of the first in the table.

{table(["Rule", "Broken when", "To fix it"], errors)}
For `scaler-clock`, with input iw x ih and output ow x oh, a layer passes
- on DP550 and DP650 if mclk x (htotal - 2) x oh >= pxclk x max(iw, ow) x ih;
- on DP500 if 10 x mclk >= pxclk x max(15, floor(15 x iw x ih / (htotal x oh))).

## Which write-back it is

The output's size is the `w` and `h` of its ADF buffer.

1. It is a **layer** if just one input targets MEMORY, and either there are other inputs or its
   MEMORY rectangle has the output's size. The exception is a lone full-screen layer with an output of
   the mode's size.
2. Otherwise it is a **composition** if the output has the mode's size, and a **scaled-composition** if not.

## Warnings

The post is accepted and drawn; `--strict` fails it. `afbc-opaque`, `underrun` and `overrun` need
pixels or timing, so `check` does not give them.

{table(["Rule", "When", "What to do"], warnings)}"""


def engine_row(product: str, engine: dict[str, Any]) -> list[str]:
    def yes(key: str) -> str:
        return "yes" if engine[key] else "no"

    transform = "with AFBC" if engine["transform_afbc"] and not engine["transform"] else yes("transform")
    return [product, str(engine["id"]), engine["name"], yes("supports_scaling"),
            str(engine["n_supported_layers"]), transform, yes("afbc"), yes("srgb")]


def format_uses(product: dict[str, Any], name: str) -> str:
    kinds = [e["name"][0] for e in product["engines"] if name in e["formats"]]
    extras = [word for word, key in (("out", "output_formats"), ("AFBC", "afbc_formats"),
                                     ("split", "split_block_formats")) if name in product[key]]
    return " ".join([*dict.fromkeys(kinds), *extras])


def kms_format_uses(product: dict[str, Any], row: dict[str, Any]) -> str:
    kinds = [plane["name"][0] for plane in product["planes"] if row["name"] in plane["formats"]]
    return " ".join([*dict.fromkeys(kinds), *(word for word, key in (("out", "output"), ("AFBC", "afbc"))
                                              if product["product"] in row[key])])


def products_page(program: Program) -> str:
    products = program.data("info", "products")
    names = [p["product"] for p in products]
    limits = [
        ["`max_line_size`: rotation memory in KiB",
         *(", ".join(f"{s['max_line_size']}: {s['rotation_memory'] // 1024}" for s in p["line_sizes"]) for p in products)],
        ["Smallest size", *(str(p["min_size"]) for p in products)],
        ["Pitch alignment", *(str(p["pitch_align"]) for p in products)],
        ["Pitch alignment at R90 and R270", *(str(p["rotated_pitch_align"]) for p in products)],
        ["`n_scalers`", *(str(p["n_scalers"]) for p in products)],
    ]
    engines = [engine_row(p["product"], e) for p in products for e in p["engines"]]
    formats = [[f["name"] + (f" ({f['drm_name']})" if f["drm_name"] else ""), f"`{f['fourcc']}`",
                *(format_uses(p, f["name"]) for p in products)]
               for f in program.data("formats", "formats") if f["input"]]
    kms_products = program.data("info", "products", "--driver", "kms")
    kms_formats = [[f["name"], f"`{f['fourcc']}`", *(kms_format_uses(p, f) for p in kms_products)]
                   for f in program.data("formats", "formats", "--driver", "kms") if f["input"]]
    return f"""# Products
{NOTICE}
`malidp-sim info` prints the same. [Fidelity](fidelity.md) says where the figures come from.

{table(["", *names], limits)}
## Engines

Layers stack by engine, id 0 at the bottom, whatever their order in the post.

{table(["Product", "id", "Engine", "`supports_scaling`", "`n_supported_layers`", "Transform", "AFBC", "SRGB"], engines)}
## Formats under ADF

V, G and S stand for the video, graphics and smart engines, *out* for write-back and *split* for AFBC
split block. A name in brackets is DRM's for one of Arm's, and works too. The three formats whose
names end in AFBC exist only compressed. The alpha bits of Y0L2 are ignored.

{table(["Format", "Code", *names], formats)}
## Formats under KMS

Plane N is engine N. Mainline's driver lists other formats, and takes AFBC for fewer. It takes VUY888, VUY101010,
YUV420_8BIT and YUV420_10BIT only as AFBC. `malidp-sim formats --driver kms` lists the modifiers.

{table(["Format", "Code", *names], kms_formats)}"""


def commands_page(program: Program) -> str:
    sections = "".join(
        f"\n## {usage.split()[1]}\n\n`{usage}`\n\n{summary}\n\n"
        + table(["Option", ""], [[f"`{option}`", meaning] for option, meaning in rows])
        for usage, summary, rows in program.commands())
    return f"""# Commands
{NOTICE}
Every command takes `--help` and `--version`, and `-` for standard input. The exit status is
{EXIT_STATUS}

{table(["Variable", ""], [[f"`{name}`", meaning] for name, meaning in ENVIRONMENT.items()])}{sections}"""


def man_page(program: Program) -> str:
    def roff(text: str) -> str:
        return text.replace("-", "\\-")

    def items(rows: list[tuple[str, str]]) -> str:
        return "".join(f".TP\n.B {roff(name)}\n{meaning}\n" for name, meaning in rows)

    commands = "".join(f".SS {roff(usage)}\n{summary}\n{items(rows)}" for usage, summary, rows in program.commands())
    return f""".\\" Made by ./dev docs from the program's own help.
.TH MALIDP\\-SIM 1 "" "{program.text("--version").strip()}"
.SH NAME
malidp\\-sim \\- simulate Arm's Mali\\-DP display processors
.SH SYNOPSIS
.B malidp\\-sim
.I COMMAND
.RI [ OPTION ...]\\ [ ARGUMENT ...]
.SH DESCRIPTION
Takes KMS commits and Android Display Framework posts, from JSON scenes or from unmodified programs, checks
them as the driver would, and shows the frame with what it costs in cycles and bandwidth. Nothing has been compared with silicon.
.PP
Every command takes \\-\\-help and \\-\\-version, and \\- for standard input.
.SH COMMANDS
{commands}.SH ENVIRONMENT
{items(list(ENVIRONMENT.items()))}.SH EXIT STATUS
{EXIT_STATUS}
.SH FILES
Under the prefix that it is installed in:
{items([("share/doc/malidp-sim/", "The manual; start with scenes.md."),
        ("share/malidp-sim/scenes/", "Example scenes, with their goldens."),
        ("share/malidp-sim/scene.schema.json", "The JSON Schema for scenes.")])}"""


def main(arguments: list[str]) -> int:
    if not arguments or arguments[1:] not in ([], ["--check"]):
        print(__doc__, file=sys.stderr)
        return 2
    program = Program(arguments[0])
    schema = scene_schema(program.data("formats", "formats"), program.data("explain", "rules") + program.data("explain", "rules", "--driver", "kms"),
                          program.data("info", "products"))
    files = {
        "docs/rules.md": rules_page(program),
        "docs/kms-rules.md": kms_rules_page(program),
        "docs/products.md": products_page(program),
        "docs/commands.md": commands_page(program),
        "data/malidp-sim.1": man_page(program),
        "data/scene.schema.json": json.dumps(schema, indent=1) + "\n",
    }
    stale = [name for name, text in files.items() if not (ROOT / name).exists() or (ROOT / name).read_text() != text]
    check_only = arguments[1:] == ["--check"]
    for name in stale:
        if check_only:
            print(f"{name} is out of date: run ./dev docs", file=sys.stderr)
        else:
            (ROOT / name).write_text(files[name])
    return 1 if stale and check_only else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
