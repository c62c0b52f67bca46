"""Runs the example ADF client under `run --driver adf`, and compares its frame with independently computed pixels."""
import shutil
import subprocess
import unittest

from session import BUILD, Picture, Session
from support import rgb_bytes


def composed(x, y):
    below = (x // 4, y // 2, 0)
    if not (160 <= x < 480 and 120 <= y < 360):
        return below
    return tuple(round((128 * top + 127 * bottom) / 255) for top, bottom in zip((0, 0, 255), below))


class Example(Session):
    def test_it_reads_back_the_composition_and_its_recording_replays(self):
        client = shutil.copy(BUILD / "tests/run/adf/adf-client", self.dir)
        printed = self.run_to_end(client, options=["--driver", "adf", "--strict", "--record", "a.json"])
        self.assertEqual(printed, "pixel 80,60 is 20,30,0\npixel 400,240 is 50,60,128\n")
        self.assertEqual([post["writeback"]["kind"] for post in self.result["posts"]], ["composition"])

        shown, wanted = rgb_bytes(self.frames()[0]), Picture.drawn(640, 480, composed).data
        self.assertEqual(len(shown), len(wanted))
        self.assertLessEqual(max(abs(a - b) for a, b in zip(shown, wanted)), 1)
        self.assertEqual(self.result["posts"][0]["writeback"]["crc"], self.result["posts"][0]["crc"])

        subprocess.run([self.program, "render", "a.json", "-o", "again.png"], cwd=self.dir, check=True, capture_output=True)
        self.assertEqual(rgb_bytes(self.dir / "again.png"), shown)


if __name__ == "__main__":
    unittest.main()
