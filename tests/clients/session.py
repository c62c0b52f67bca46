"""Runs third-party programs under `malidp-sim run`, as a user other than root, and reads the frames that they show."""
import json
import os
import shutil
import signal
import subprocess
import time
import zlib
from pathlib import Path

from support import PROGRAM, Case, png_size

BUILD = Path(PROGRAM).parent
NOBODY = 65534
# The longest wait for a program or a frame, in seconds. Only a failing test waits it out.
PATIENCE = 180
WIDTH, HEIGHT = 640, 480
PLANE, CRTC, CONNECTOR = 41, 50, 52
BLACK, WHITE = (0, 0, 0), (255, 255, 255)


class Picture:
    """An image whose data is 8-bit R, G and B values, row by row with no padding."""

    def __init__(self, width, height, data):
        self.size, self.data = (width, height), bytearray(data)

    @classmethod
    def read(cls, path):
        command = ["ffmpeg", "-v", "error", "-i", path, "-f", "rawvideo", "-pix_fmt", "rgb24", "-"]
        return cls(*png_size(path), subprocess.check_output(command, stdin=subprocess.DEVNULL))

    @classmethod
    def solid(cls, color, width=WIDTH, height=HEIGHT):
        return cls(width, height, bytes(color) * width * height)

    @classmethod
    def drawn(cls, width, height, color_at):
        return cls(width, height, (value for y in range(height) for x in range(width) for value in color_at(x, y)))

    def row(self, x, y, width):
        return slice(3 * (y * self.size[0] + x), 3 * (y * self.size[0] + x + width))

    def at(self, x, y):
        return tuple(self.data[self.row(x, y, 1)])

    def crop(self, x, y, width, height):
        return Picture(width, height, b"".join(self.data[self.row(x, y + i, width)] for i in range(height)))

    def paste(self, other, x, y):
        for i in range(other.size[1]):
            self.data[self.row(x, y + i, other.size[0])] = other.data[other.row(0, i, other.size[0])]
        return self

    def find(self, other):
        """Returns the (x, y) at which this picture contains the whole of `other`, or None."""
        at = self.data.find(other.data[other.row(0, 0, other.size[0])])
        if at < 0:
            return None
        y, x = divmod(at // 3, self.size[0])
        return (x, y) if self.crop(x, y, *other.size).data == other.data else None

    def crc(self):
        return zlib.crc32(self.data)


class Session(Case):
    """A test case that runs one program at a time under `malidp-sim run`, as the user nobody if the tests run as root.

    That user may be unable to read the build directory, so the binaries are copied to the test's directory.
    """

    def setUp(self):
        super().setUp()
        self.program = shutil.copy(PROGRAM, self.dir)
        shutil.copy(BUILD / "run/preload/malidp-sim-preload.so", self.dir)
        self.user = {"user": NOBODY, "group": NOBODY, "extra_groups": []} if os.geteuid() == 0 else {}
        if self.user:
            os.chown(self.dir, NOBODY, NOBODY)

    def need(self, *programs):
        for program in programs:
            if shutil.which(program):
                continue
            if "MALIDP_SIM_NEED_CLIENTS" in os.environ:
                self.fail(f"{program} is not installed")
            self.skipTest(f"{program} is not installed")

    def own_client(self, name):
        self.need(BUILD / "tests/clients" / name)
        return shutil.copy(BUILD / "tests/clients" / name, self.dir)

    def start(self, *command, options=(), mode=f"{WIDTH}x{HEIGHT}@60", shows_frames=True):
        """Starts a program under `malidp-sim run`. The program's standard input stays open until finish()."""
        (self.dir / "report.json").unlink(missing_ok=True)
        environment = {"PATH": os.environ["PATH"], "HOME": str(self.dir), "LANG": "C.UTF-8"}
        options = [*(["--mode", mode] if mode else []), *(["-o", "frames"] if shows_frames else []), "--report", "report.json", *options]
        with open(self.dir / "stdout", "w") as out, open(self.dir / "stderr", "w") as err:
            self.process = subprocess.Popen([self.program, "run", *options, "--", *map(str, command)], cwd=self.dir,
                                            env=environment, stdin=subprocess.PIPE, stdout=out, stderr=err, umask=0o22, **self.user)
        self.addCleanup(self.process.__exit__, None, None, None)
        self.addCleanup(self.process.kill)

    def log(self):
        return "\n" + (self.dir / "stderr").read_text(errors="replace")

    def wait(self, statuses=(0,)):
        """Waits for `malidp-sim run` to exit, loads its report, and returns the program's standard output."""
        self.assertIn(self.process.wait(PATIENCE), statuses, self.log())
        self.result = json.loads((self.dir / "report.json").read_text())
        return (self.dir / "stdout").read_text(errors="replace")

    def finish(self):
        self.process.stdin.close()
        return self.wait()

    def stop(self):
        self.process.terminate()
        return self.wait((0, 128 + signal.SIGTERM))

    def run_to_end(self, *command, **options):
        self.start(*command, **options)
        return self.wait()

    def frames(self):
        return sorted((self.dir / "frames").glob("[0-9]*[0-9].png"))

    def last_frame(self):
        return Picture.read(self.frames()[-1])

    def wait_until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while True:
            ended = self.process.poll() is not None
            if value := condition():
                return value
            self.assertFalse(ended or time.monotonic() > deadline, f"the program ended, or the time ran out, before the condition was met{self.log()}")
            time.sleep(0.05)

    def wait_for_frame(self, predicate):
        """Waits until the latest frame satisfies `predicate`, and returns that frame."""
        seen = set()

        def check_latest_frame():
            for path in set(self.frames()[-1:]) - seen:
                seen.add(path)
                if predicate(picture := Picture.read(path)):
                    return picture
            return None

        return self.wait_until(check_latest_frame)

    def crcs(self):
        return [int(post["crc"], 16) for post in self.result["posts"] if post["accepted"]]

    def assert_near(self, color, expected, tolerance):
        self.assertLessEqual(max(abs(a - b) for a, b in zip(color, expected)), tolerance, f"{color} is not {expected}")

    def assert_nothing_rejected(self, allowed_location=None):
        """Fails on any rejection, except at the location of a mistake that the program is known to make and recover from."""
        rejections = [post["diagnostics"][0] for post in self.result["posts"] if not post["accepted"]]
        self.assertEqual([rejection for rejection in rejections if rejection["where"] != allowed_location], [])
