"""Starts `run` with flipper.c, a program that does the steps that it is given."""
import json
import os
import subprocess
import zlib
from pathlib import Path

from support import PROGRAM, Case

FLIPPER = Path(PROGRAM).parent / "tests/run/flipper"
SMALL = ["--mode", "320x240@60"]
# This deadline bounds every wait, and only a failing test reaches it.
PATIENCE = 180


def grey_crc(grey, size=320 * 240):
    return f"{zlib.crc32(bytes([grey]) * 3 * size):08x}"


class Run(Case):
    def run_steps(self, steps, *options, status=0):
        done = self.sim("run", *SMALL, "--fast", "--report", "report.json", *options, "--", FLIPPER, *steps.split(), status=status)
        self.result = json.loads((self.dir / "report.json").read_text())
        return done

    def launch(self, steps, *options):
        environment = {key: value for key, value in os.environ.items() if key != "XDG_RUNTIME_DIR"}
        process = subprocess.Popen([PROGRAM, "run", *SMALL, "--fast", *options, "--", FLIPPER, *steps.split()], cwd=self.dir,
                                   env=environment, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def start(self, steps, *options):
        """Returns once the program waits: the process, the program's id, and its private directory."""
        process = self.launch(steps, *options)
        _, pid, directory = next(line for line in process.stdout if line.startswith("waiting")).split()
        return process, int(pid), Path(directory)

    def crcs(self, report=None):
        return [post["crc"].removeprefix("0x") for post in (report or self.result)["posts"] if post["accepted"]]
