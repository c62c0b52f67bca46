"""Tests the viewer through screenshots with no display, and through its real window under Xvfb."""
import os
import shutil
import struct
import subprocess
import time
import unittest

from support import PROGRAM, SCENES, Case, png_size, post, rgb_bytes, scene

NO_DISPLAY = {key: value for key, value in os.environ.items() if key not in ("DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER", "XDG_RUNTIME_DIR")}
# Leak detection is off because Fontconfig, Xlib and Mesa keep memory until the process ends.
NO_DISPLAY["ASAN_OPTIONS"] = "detect_leaks=0"


def colored(color, **config):
    return post({"color": color}, config, format="XRGB8888", w=200, h=100)


class Headless(Case):
    def test_with_no_display_the_error_points_to_render(self):
        self.assertIn("malidp-sim render", self.sim("view", SCENES / "phone.json", status=2, env=NO_DISPLAY).stderr)

    def test_with_no_display_a_program_is_not_started(self):
        self.assertIn("no display", self.sim("run", "--view", "--", "touch", "started", status=2, env=NO_DISPLAY).stderr)
        self.assertFalse((self.dir / "started").exists())

    def test_every_view_draws_something_of_its_own(self):
        screenshots = set()
        for view in "display", "writeback", "golden", "overdraw", "afbc", "fifo", "source":
            self.sim("view", SCENES / "writeback.json", "--view", view, "--probe", "350,50", "--keys", "b", "--screenshot", "w.png", env=NO_DISPLAY)
            screenshots.add((self.dir / "w.png").read_bytes())
        self.assertEqual(len(screenshots), 7)
        self.sim("view", SCENES / "mistakes/rejected.json", "--post", 1, "--scale", 2, "--keys", "?", "--screenshot", "w.png", env=NO_DISPLAY)
        self.assertEqual(png_size(self.dir / "w.png"), (2560, 1440))

    def test_a_screenshot_overwrites_no_input(self):
        self.sim("render", self.write("s.json", scene(colored("#ff0000"), mode="320x240")), "-o", "in.png")
        self.sim("test", "--update", self.write("s.json", scene(post({"png": "in.png"}), mode="320x240")))
        for name in "s.json", "in.png", "s.golden/0000.png":
            self.assertIn("would overwrite", self.sim("view", "s.json", "--screenshot", name, status=2, env=NO_DISPLAY).stderr)
        self.sim("test", "s.json")

    def test_the_frame_is_shown_in_its_own_colours(self):
        self.write("s.json", scene(post({"pattern": "noise"}, format="XRGB8888", w=64, h=16), mode="64x16"))
        self.sim("render", "s.json", "-o", "frame.png")
        self.sim("view", "s.json", "--keys", "0", "--size", "1024x600", "--screenshot", "w.png", env=NO_DISPLAY)
        frame, window = rgb_bytes(self.dir / "frame.png"), rgb_bytes(self.dir / "w.png")
        start = window.index(frame[:192])
        self.assertEqual(b"".join(window[start + 3072 * y:][:192] for y in range(16)), frame)

    def test_a_premultiplied_source_is_not_multiplied_again(self):
        half = {"color": "#c8640080", "premultiply": True}
        self.write("s.json", scene(post(half, {"alpha_mode": "PIXEL | PREMULT"}, format="ABGR8888", w=64, h=64), mode="64x64"))
        self.sim("view", "s.json", "--keys", "70", "--screenshot", "w.png", env=NO_DISPLAY)
        # The expected colour is the premultiplied (100, 50, 0) plus 127/255 of the chequerboard's (80, 84, 92).
        self.assertIn(bytes([140, 92, 46]) * 8, rgb_bytes(self.dir / "w.png"))

    def test_a_screenshot_waits_for_every_post_to_be_marked(self):
        starved = {**colored("#102030"), "memory": {"bandwidth_mbps": 1}}
        self.write("s.json", scene(*[colored("#102030")] * 499, starved, mode="200x100"))
        self.sim("view", "s.json", "--screenshot", "w.png", env=NO_DISPLAY)
        self.assertIn(bytes.fromhex("a256d6") * 2, rgb_bytes(self.dir / "w.png")[700 * 3840:701 * 3840])


@unittest.skipUnless(shutil.which("Xvfb") and shutil.which("xdotool"), "needs Xvfb and xdotool")
class RealWindow(Case):
    """Each test waits for the pixels that it expects, so a slow machine makes the test slower but does not fail it."""

    def start(self, *command, **options):
        process = subprocess.Popen(command, cwd=self.dir, **options)
        self.addCleanup(process.communicate)
        self.addCleanup(process.terminate)
        return process

    def setUp(self):
        super().setUp()
        server = self.start("Xvfb", "-displayfd", "1", "-screen", "0", "1280x720x24", "-dpi", "96", "-fbdir", ".", "-nolisten", "tcp",
                            "-noreset", stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        self.env = {**NO_DISPLAY, "DISPLAY": ":" + server.stdout.readline().decode().strip()}

    def xdotool(self, *arguments):
        subprocess.run(["xdotool", *map(str, arguments)], env=self.env, check=True)

    def count(self, color):
        """Counts the pixels of one colour on the screen, which Xvfb keeps in a file."""
        data = (self.dir / "Xvfb_screen0").read_bytes()
        pixels = data[struct.unpack_from(">I", data)[0] + 12 * struct.unpack_from(">I", data, 76)[0]:]
        wanted = bytes.fromhex(color[1:])[::-1]
        return pixels.count(wanted + b"\0") + pixels.count(wanted + b"\xff")

    def wait_for(self, what, condition):
        deadline = time.monotonic() + 60
        while not condition():
            self.assertLess(time.monotonic(), deadline, f"never saw {what}")
            time.sleep(0.05)

    def wait_for_pixels(self, color, count):
        self.wait_for(f"{count} pixels of {color}", lambda: self.count(color) == count)

    @unittest.skipUnless(shutil.which("xrdb"), "needs xrdb")
    def test_xft_dpi_scales_the_window(self):
        subprocess.run(["xrdb", "-nocpp", "-merge"], input=b"Xft.dpi: 120\n", env=self.env, check=True)
        self.write("s.json", scene(colored("#c81e5a"), mode="200x100"))
        self.start(PROGRAM, "view", "s.json", "--size", "1024x600", env=self.env)

        def geometry():
            return subprocess.run(["xdotool", "search", "--name", "s.json", "getwindowgeometry"], env=self.env, capture_output=True).stdout

        self.wait_for("a window of 1280x750", lambda: b"1280x750" in geometry())

    def start_live(self):
        self.xdotool("mousemove", 20, 80)
        run = self.start(PROGRAM, "run", "--view", "--", "sleep", "600", env=self.env, stderr=subprocess.DEVNULL)
        self.wait_for("the console's plane in the panel", lambda: self.count("#5cb8ff") > 100)
        return run

    def test_closing_the_live_window_stops_the_program(self):
        run = self.start_live()
        self.xdotool("key", "q")
        self.assertEqual(run.wait(60), 0)

    def test_a_signal_closes_a_paused_window_after_its_program(self):
        run = self.start_live()
        highlighted = self.count("#3d7fd6")
        self.xdotool("key", "space")
        self.wait_for("the pause", lambda: self.count("#3d7fd6") < highlighted - 1000)
        self.wait_for("the end", lambda: run.terminate() or run.poll() is not None)

    def test_keys_mouse_and_reloading(self):
        def save(color):
            self.write("new.json", scene(colored("#c81e5a"), colored(color), mode="200x100"))
            (self.dir / "new.json").rename(self.dir / "s.json")

        save("#1ec85a")
        # Keep the mouse beside the picture, or the pixel history would add pixels of the colour being counted.
        self.xdotool("mousemove", 20, 80)
        viewer = self.start(PROGRAM, "view", "s.json", env=self.env)
        self.wait_for_pixels("#c81e5a", 800 * 400)

        self.xdotool("key", "0")
        self.wait_for_pixels("#c81e5a", 200 * 100)
        self.xdotool("mousemove", 448, 296, "click", 4, "mousemove", 20, 80)
        self.wait_for_pixels("#c81e5a", 400 * 200)
        self.xdotool("mousemove", 448, 296, "mousedown", 1, "mousemove", 200, 296, "mousemove", 100, 296, "mouseup", 1, "mousemove", 800, 80)
        self.wait_for_pixels("#c81e5a", 300 * 200)

        # Click the timeline's second post, then edit the scene. The reload must keep the post, the zoom and the pan.
        self.xdotool("mousemove", 900, 700, "click", 1)
        self.wait_for_pixels("#1ec85a", 300 * 200)
        save("#5a1ec8")
        self.wait_for_pixels("#5a1ec8", 300 * 200)
        self.write("s.json", "{ broken")
        self.wait_for("the error", lambda: self.count("#5a1c22") > 10000)
        self.assertEqual(self.count("#5a1ec8"), 300 * 200)

        # Pinning a pixel adds three 10x10 swatches of its colour to the history, which is more than the pin's marker hides.
        self.xdotool("mousemove", 150, 300, "click", 1, "mousemove", 800, 80)
        self.wait_for("the pin", lambda: self.count("#5a1ec8") > 300 * 200)
        self.xdotool("key", "s")
        self.wait_for("the saved frame", (self.dir / "s-0001.png").exists)
        self.assertEqual(rgb_bytes(self.dir / "s-0001.png"), b"\x5a\x1e\xc8" * 20000)
        self.xdotool("key", "q")
        self.assertEqual(viewer.wait(60), 0)


if __name__ == "__main__":
    unittest.main()
