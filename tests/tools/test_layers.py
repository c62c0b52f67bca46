"""Tests tools/layers.py, which checks that includes point down the layers of directories."""
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

TOOL = Path(__file__).resolve().parents[2] / "tools/layers.py"


class Layers(unittest.TestCase):
    def check_includes(self, files):
        with tempfile.TemporaryDirectory() as root:
            for name, header in files.items():
                (Path(root) / name).parent.mkdir(parents=True, exist_ok=True)
                (Path(root) / name).write_text(f'#include "{header}"\n')
            done = subprocess.run([sys.executable, TOOL, root], capture_output=True, text=True)
        self.assertEqual(done.returncode, int(done.stderr != ""))
        return done.stderr

    def test_down_and_within_a_directory_pass(self):
        self.assertEqual(self.check_includes({"cli/a.c": "util/util.h", "adf/rules/b.c": "adf/post.h"}), "")

    def test_up_and_sideways_fail(self):
        for name, header in [("sim/a.c", "driver/rule.h"), ("adf/a.h", "kms/commit.h"), ("kms/a.c", "adf/post.h"),
                             ("io/a.c", "../cli/term.h"), ("run/preload/a.c", "util/util.h")]:
            self.assertIn(f"{name}:1: must not include {header}", self.check_includes({name: header}))

    def test_the_viewer_cannot_reach_the_device_through_another_header(self):
        files = {"viewer/a.c": "replay/b.h", "replay/b.h": "driver/device.h", "driver/device.h": "util/util.h"}
        self.assertIn("viewer/a.c:1", self.check_includes(files))


if __name__ == "__main__":
    unittest.main()
