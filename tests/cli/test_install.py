"""Tests what `meson install` installs: the program, the library as users build against it, and the data files."""
import json
import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from support import PROGRAM, ROOT, SCENES, Case

try:
    import jsonschema
except ImportError:
    jsonschema = None

EXAMPLE = ROOT / "docs/examples/post.c"
# The example program blends half-transparent red over blue, and reports the bytes read for both layers.
EXAMPLE_RESULT = "pixel 400,240 is 128,0,127; 1536000 bytes read"
STRICT = ["-Wall", "-Wextra", "-Wpedantic", "-Werror"]


def run(*command, **options):
    return subprocess.run(list(map(str, command)), check=True, stdout=subprocess.PIPE, text=True, **options).stdout


class Installed(Case):
    @classmethod
    def setUpClass(cls):
        directory = tempfile.TemporaryDirectory()
        cls.addClassCleanup(directory.cleanup)
        cls.root = Path(directory.name)
        run("meson", "install", "-C", Path(PROGRAM).parent, "--no-rebuild", "--destdir", cls.root)

    def find(self, pattern):
        return next(path for path in self.root.rglob(pattern) if path.is_file())

    def flags(self, *options):
        package = self.find("malidp-sim.pc")
        prefix = self.find("bin/malidp-sim").parents[1]
        ours = run("pkg-config", *options, package).replace("/" + str(prefix.relative_to(self.root)) + "/", f"{prefix}/")
        return [f"-I{prefix}/include", *ours.split(), *os.environ.get("SANITIZE_FLAGS", "").split()]

    def test_the_program_passes_its_installed_scenes(self):
        self.assertIn("0 failed", run(self.find("bin/malidp-sim"), "test", self.find("showcase.json").parent, cwd=self.dir))
        self.assertIn(".B \\-\\-headroom", self.find("man1/malidp-sim.1").read_text())
        self.assertIn("definitions", json.loads(self.find("scene.schema.json").read_text()))

    def test_each_header_compiles_alone_as_c_and_cxx(self):
        headers = sorted(self.find("malidp-sim/malidp-sim.h").parent.iterdir())
        self.assertEqual([h.name for h in headers], sorted(h.name for h in (ROOT / "include/malidp-sim").iterdir()))
        for header in headers:
            for compiler in ["cc", "-xc", "-std=c11"], ["c++", "-xc++", "-std=c++11"]:
                run(*compiler, *STRICT, "-fsyntax-only", *self.flags("--cflags"), "-", input=f"#include <malidp-sim/{header.name}>\n")

    def test_both_libraries_export_just_the_api(self):
        declared = {name for header in (ROOT / "include/malidp-sim").iterdir()
                    for name in re.findall(r"MALIDP_API[^;(#]*?(malidp_\w+)\(", header.read_text())}
        for library, option in ("libmalidp-sim.so", "--dynamic"), ("libmalidp-sim.a", "--extern-only"):
            symbols = re.findall(r"^\w+ \w (\S+)$", run("nm", option, "--defined-only", self.find(library)), re.M)
            self.assertEqual({name for name in symbols if "asan" not in name}, declared)

    def test_the_library_holds_only_what_its_api_needs(self):
        self.assertNotIn("libpng", run("readelf", "--dynamic", self.find("libmalidp-sim.so")))
        for library in "libmalidp-sim.so", "libmalidp-sim.a":
            names = run("nm", self.find(library)).split()
            self.assertIn("render_frame", names)
            self.assertEqual({"scene_load", "dump_parse", "suite_run", "probe_pixel", "png_file_read"} & set(names), set())

    def test_the_example_runs_shared_and_static_and_its_recording_passes(self):
        run("cc", *STRICT, EXAMPLE, "-o", self.dir / "shared", *self.flags("--cflags", "--libs"))
        run("cc", *STRICT, EXAMPLE, "-o", self.dir / "static",
            *(self.find("libmalidp-sim.a") if flag == "-lmalidp-sim" else flag for flag in self.flags("--cflags", "--libs", "--static")))
        output = run(self.dir / "shared", env={**os.environ, "LD_LIBRARY_PATH": str(self.find("libmalidp-sim.so").parent)})
        self.assertEqual(run(self.dir / "static", self.dir / "recorded.json"), output)
        self.assertIn(EXAMPLE_RESULT, output)
        self.assertIn(output, (ROOT / "docs/c-api.md").read_text())
        self.sim("test", "recorded.json")

    def test_bash_completes_commands_options_and_names(self):
        for line, expected in [("re", "render"), ("render --head", "--headroom"), ("explain scaler-cl", "scaler-clock"),
                               ("convert --format NV6", "NV61"), ("convert --modifier ALL", "ALLWINNER_TILED")]:
            words = [PROGRAM, *line.split()]
            script = 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _malidp_sim "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[@]}"'
            self.assertEqual(run("bash", "-c", script, self.find("completions/malidp-sim"), *words).strip(), expected)


@unittest.skipUnless(jsonschema, "needs Python's jsonschema")
class Schema(Case):
    def setUp(self):
        super().setUp()
        schema = json.loads((ROOT / "data/scene.schema.json").read_text())
        jsonschema.Draft7Validator.check_schema(schema)
        self.validator = jsonschema.Draft7Validator(schema)

    def test_it_passes_every_scene_that_we_ship_or_import(self):
        scenes = [p for p in [*SCENES.rglob("*.json"), *(ROOT / "tests/data").glob("*.json")] if p.name != "verdicts.json"]
        self.assertGreater(len(scenes), 15)
        for path in scenes:
            self.validator.validate(json.loads(path.read_text()))
        for dump in (ROOT / "tests/data/dumps").iterdir():
            self.validator.validate(json.loads(self.sim("import", dump).stdout))

    def test_it_accepts_the_same_spellings_as_the_loader_does(self):
        text = (SCENES / "api/2-composition.json").read_text()
        for old, new, valid in [('"LAYER"', '"malidp_alpha_mode_layer|w_bg"', True), ('"RGB565"', '"drm_format_rgb565"', True),
                                ("128", '"0x80"', True), ('"comment"', '"_note"', True), ('"LAYER"', '"LAYERS"', False),
                                ('"RGB565"', '"RGB556"', False), ("128", "256", False), ("display_top", "top", False),
                                ("160", "-1", False), ('"640x480@60"', '"vga"', False)]:
            changed = text.replace(old, new)
            self.assertEqual(self.validator.is_valid(json.loads(changed)), valid, new)
            self.sim("check", self.write("s.json", changed), status=0 if valid else 2)

    def test_it_takes_null_and_an_empty_set_where_the_loader_does(self):
        entry = {"overlay_engine": "VIDEO1", "format": "XR24", "w": 8, "h": 8}
        for config, top, valid in [({"display_left": None}, {}, True), ({"flags": 0}, {}, True), ({"alpha_mode": [0, "NONE"]}, {}, True),
                                   ({"display_top": "+1"}, {}, True), ({}, {"expect": None, "mode": None, "planes": None}, True),
                                   ({"flags": 1}, {}, False), ({"adf_buffer_index": None}, {}, False), ({}, {"adf_buffers": None}, False)]:
            scene = {"adf_buffers": [entry], "malidp_buffers": [{"adf_buffer_index": 0, **config}], **top}
            self.assertEqual(self.validator.is_valid(scene), valid, scene)
            self.sim("check", self.write("s.json", scene), status=None if valid else 2)


class Docs(Case):
    def test_generated_files_are_up_to_date(self):
        self.assertEqual(run(sys.executable, "-B", ROOT / "tools/generate.py", PROGRAM, "--check"), "")

    def test_links_lead_somewhere_and_whole_scenes_are_accepted(self):
        n_scenes = 0
        for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
            text = page.read_text()
            for link in re.findall(r"\]\(([^)#:]+)[)#]", text):
                self.assertTrue((page.parent / link).exists(), f"{page}: {link}")
            for block in re.findall(r"```json\n(.*?)```", text, re.S):
                if '"malidp_buffers": [' in block:
                    self.sim("check", self.write("s.json", block.replace('"scenes/', f'"{SCENES}/')))
                    n_scenes += 1
        self.assertGreaterEqual(n_scenes, 2)


if __name__ == "__main__":
    unittest.main()
