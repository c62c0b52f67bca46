"""Tests Debian's video players and compositors under `malidp-sim run`. `./dev clients` installs them and runs these tests."""
import json
import re
import shutil
import subprocess
import unittest

from session import HEIGHT, PLANE, WHITE, WIDTH, Picture, Session
from support import make_png


def pattern(shift=0):
    """Returns a test picture in which a misplaced pixel or swapped colour channels would be visible."""
    return Picture.drawn(WIDTH, HEIGHT, lambda x, y: ((x + shift) % 256, y % 256, (x // 32 + y // 32) % 2 * 200))


def overlay_window(step):
    """Returns the picture that the Wayland client in overlay.c draws at the given step of its animation."""
    gradient = Picture.drawn(320, 180, lambda x, y: (x * 256 // 320, y * 256 // 180, 160))
    return gradient.paste(Picture.solid(WHITE, 32, 32), 32 * (1 + step), 74)


class Players(Session):
    def test_kmssink_shows_nv12_on_a_video_plane(self):
        self.need("gst-launch-1.0")
        # The video has a red, a green and a blue frame, in limited-range BT.601. The bottom half of each is grey.
        colors = {(255, 0, 0): (81, 90, 240), (0, 255, 0): (145, 54, 34), (0, 0, 255): (41, 240, 110)}
        half = 320 * 120
        self.write("video.nv12", b"".join(bytes([y]) * half + bytes([126]) * half + bytes([u, v]) * (half // 4) + bytes([128]) * (half // 2)
                                         for y, u, v in colors.values()))
        self.run_to_end("gst-launch-1.0", *"filesrc location=video.nv12 ! rawvideoparse format=nv12 width=320 height=240 !".split(),
                        "kmssink", "driver-name=mali-dp", f"plane-id={PLANE + 2}", "sync=false", "show-preroll-frame=false")
        self.assert_nothing_rejected()
        for path, color in zip(self.frames(), colors, strict=True):
            picture = Picture.read(path)
            self.assert_near(picture.at(320, 120), color, 2)
            self.assert_near(picture.at(320, 360), (128, 128, 128), 1)
        self.assertEqual(self.result["posts"][-1]["scaler"]["in"], [320, 240])

    def test_mpv_shows_its_frames_exactly_and_in_order(self):
        self.need("mpv")
        video = [pattern(40 * i) for i in range(6)]
        self.write("video.rgb", b"".join(picture.data for picture in video))
        self.run_to_end("mpv", "--no-config", "--ao=null", "--vo=drm", "--framedrop=no", "--osd-level=0", "--demuxer=rawvideo",
                        f"--demuxer-rawvideo-w={WIDTH}", f"--demuxer-rawvideo-h={HEIGHT}", "--demuxer-rawvideo-mp-format=rgb24", "video.rgb")
        self.assert_nothing_rejected()
        # mpv never flips to its first frame, and it exits with its last frame still queued.
        wanted = [picture.crc() for picture in video[1:-1]]
        start = self.crcs().index(wanted[0])
        self.assertEqual([crc for crc in dict.fromkeys(self.crcs()[start:]) if crc in wanted], wanted)
        self.assertEqual(Picture.read(self.frames()[start]).crc(), wanted[0])

    def test_kmscube_spins_a_cube_on_grey(self):
        self.need("kmscube")
        self.run_to_end("kmscube", "-c", "10")
        self.assert_nothing_rejected(allowed_location="ADDFB2.modifier")
        self.assertEqual(len(set(self.crcs()[-10:])), 10)
        picture = self.last_frame()
        for corner in (0, 0), (WIDTH - 1, 0), (0, HEIGHT - 1), (WIDTH - 1, HEIGHT - 1):
            self.assert_near(picture.at(*corner), (128, 128, 128), 1)
        middle = picture.at(WIDTH // 2, HEIGHT // 2)
        self.assertGreater(max(middle) - min(middle), 30)


class Compositors(Session):
    def wallpaper(self):
        picture = pattern()
        self.write("wallpaper.png", make_png(WIDTH, HEIGHT, 8, 2, lambda x, y, channel: picture.at(x, y)[channel]))
        return picture

    def start_weston(self, *arguments, client=None, **options):
        self.need("weston")
        self.write("weston.ini", "[core]\nrequire-input=false\nidle-time=0\n"
                   f"[shell]\nbackground-image={self.dir}/wallpaper.png\nbackground-type=tile\n"
                   "panel-position=none\nstartup-animation=none\n" + (f"[autolaunch]\npath={client}\n" if client else ""))
        self.start("weston", f"--config={self.dir}/weston.ini", *arguments, **options)

    def assert_eventually_shows(self, expected, allowed_location=None):
        self.wait_for_frame(lambda picture: picture.data == expected.data)
        self.stop()
        self.assert_nothing_rejected(allowed_location)
        self.assertEqual(self.last_frame().crc(), expected.crc())

    def test_weston_with_pixman(self):
        expected = self.wallpaper()
        self.start_weston("--use-pixman")
        self.assert_eventually_shows(expected)

    def test_weston_with_gl(self):
        expected = self.wallpaper()
        self.start_weston()
        self.assert_eventually_shows(expected)
        self.assertIn("GL renderer", self.log())

    def show_overlay(self, *options):
        """Runs the overlay client under Weston until its last frame is shown, and returns its window's position."""
        wallpaper, window = self.wallpaper(), overlay_window(7)
        self.start_weston(client=self.own_client("overlay"), options=options)

        def shows_last_step(picture):
            position = picture.find(window)
            return position and picture.data == Picture(WIDTH, HEIGHT, wallpaper.data).paste(window, *position).data

        position = self.wait_for_frame(shows_last_step).find(window)
        self.stop()
        self.assert_nothing_rejected()
        return position

    def test_weston_puts_a_dma_buf_on_an_overlay_plane(self):
        self.show_overlay()
        layers = [[layer["read_bytes"] for layer in post["timing"]["layers"]] for post in self.result["posts"]]
        self.assertGreaterEqual(layers.count([WIDTH * HEIGHT * 4, 320 * 180 * 4]), 8)

    def test_westons_overlay_is_recorded_and_replays(self):
        position = self.show_overlay("--record", "recorded/weston.json")
        posts = json.loads((self.dir / "recorded/weston.json").read_text())["posts"]
        self.assertIn([*position, 320, 180], [plane["crtc"] for post in posts for plane in post["planes"] if plane["plane"] != 0])
        self.assertIn("0 failed", self.sim("test", "recorded/weston.json").stdout)
        replayed = self.report("render", "recorded/weston.json", "--no-images")["posts"]
        self.assertEqual([int(post["crc"], 16) for post in replayed], self.crcs())

    def test_sway(self):
        self.need("sway", "swaybg")
        expected = self.wallpaper()
        self.write("config", f"xwayland disable\noutput * bg {self.dir}/wallpaper.png tile\n")
        self.start("sway", "-c", "config")
        self.assert_eventually_shows(expected)

    def test_the_viewer_is_scaled_once_on_a_scaled_output(self):
        self.need("sway", "swaybg")
        self.write("s.json", {"planes": []})
        magenta = (255, 0, 255)
        for option, size in ("", (2048, 1200)), ("--scale 2", (2048, 1200)), ("--scale 1", (1024, 600)):
            with self.subTest(option):
                shutil.rmtree(self.dir / "frames", ignore_errors=True)
                self.write("config", "xwayland disable\noutput * scale 2 bg #ff00ff solid_color\ndefault_floating_border none\n"
                           'for_window [title=".*"] floating enable, border none, move position 0 0\n'
                           f"exec env SDL_VIDEODRIVER=wayland {self.program} view s.json --size 1024x600 {option}\n")
                self.start("sway", "-c", "config", mode="2560x1440@60")
                width, height = size
                self.wait_for_frame(lambda picture: picture.at(width - 1, height - 1) != magenta
                                    == picture.at(width, height - 1) == picture.at(width - 1, height))
                self.stop()

    def test_xorg_draws_into_the_front_buffer(self):
        self.need("/usr/lib/xorg/Xorg", "xsetroot")
        self.start("/usr/lib/xorg/Xorg", "-displayfd", "1", "-logfile", "x.log", "-nolisten", "tcp", "-nolisten", "unix", "-noreset", "-nocursor")
        display = self.wait_until(lambda: re.match(r"(\d+)\n", (self.dir / "stdout").read_text()))[1]
        subprocess.run(["xsetroot", "-display", f":{display}", "-mod", "16", "8", "-fg", "#ff8000", "-bg", "#003060"], check=True, **self.user)
        self.assert_eventually_shows(Picture.drawn(WIDTH, HEIGHT, lambda x, y: (0, 48, 96) if x % 16 and y % 8 else (255, 128, 0)), allowed_location="non-desktop")


if __name__ == "__main__":
    unittest.main()
