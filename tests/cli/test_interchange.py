"""Tests the exchange of files with other tools: ffmpeg's raw video and Y4M, and state dumps from real devices."""
import json
import re
import shutil
import subprocess
import unittest

from support import ROOT, SCENES, Case, make_png, png_size, post, rgb_bytes, scene, solid

W, H = 64, 48
DUMPS = ROOT / "tests/data/dumps"
# Each entry has ffmpeg's name for a format, our name, and the error allowed in a smooth picture after a round trip.
# ffmpeg dithers formats with few bits by up to two steps, and converts deep RGB by way of YUV.
POSTED = [("nv12", "NV12", 5), ("yuv420p", "YUV420", 5), ("yuyv422", "YUYV", 4), ("uyvy422", "UYVY", 4), ("p010le", "P010", 5),
          ("bgra", "ARGB8888", 0), ("rgba", "ABGR8888", 0), ("rgb24", "BGR888", 0), ("bgr24", "RGB888", 0), ("rgb565le", "RGB565", 12)]
CONVERTED = [("nv21", "NV21", 5), ("nv24", "NV24", 2), ("yuv410p", "YUV410", 12), ("yuv411p", "YUV411", 7), ("yuv422p", "YUV422", 4),
             ("yuv444p", "YUV444", 2), ("yvyu422", "YVYU", 4), ("p016le", "P016", 5), ("rgb444le", "XRGB4444", 34),
             ("bgr555le", "XBGR1555", 17), ("x2rgb10le", "XRGB2101010", 6), ("rgba64le", "ABGR16161616", 3), ("0rgb", "BGRX8888", 0)]


@unittest.skipUnless(shutil.which("ffmpeg"), "needs ffmpeg")
class Ffmpeg(Case):
    def setUp(self):
        super().setUp()
        self.write("in.png", make_png(W, H, 8, 2, lambda x, y, c: (40 + 3 * x, 30 + 3 * y, 220 - x - 2 * y)[c]))

    def ffmpeg(self, *arguments, **options):
        return subprocess.run(["ffmpeg", "-v", "error", "-y", *arguments], cwd=self.dir, check=True, stdout=subprocess.PIPE, **options).stdout

    def expect_picture(self, rgb, tolerance, name):
        original = rgb_bytes(self.dir / "in.png")
        self.assertEqual(len(rgb), len(original))
        self.assertLessEqual(max(abs(a - b) for a, b in zip(rgb, original)), tolerance, name)

    def test_its_raw_files_show_the_picture_they_were_made_from(self):
        for theirs, ours, tolerance in POSTED:
            self.ffmpeg("-i", "in.png", "-f", "rawvideo", "-pix_fmt", theirs, "in.raw")
            self.write("s.json", scene(post({"raw": "in.raw", "format": ours, "w": W, "h": H}), mode=f"{W}x{H}"))
            self.sim("render", "s.json", "-o", "out.png")
            self.expect_picture(rgb_bytes(self.dir / "out.png"), tolerance, ours)

    def test_convert_reads_what_it_writes_and_writes_what_it_reads(self):
        for theirs, ours, tolerance in POSTED + CONVERTED:
            self.ffmpeg("-i", "in.png", "-f", "rawvideo", "-pix_fmt", theirs, "in.raw")
            self.sim("convert", "in.raw", "out.png", "--format", ours, "--size", f"{W}x{H}")
            self.expect_picture(rgb_bytes(self.dir / "out.png"), tolerance, ours)
            self.sim("convert", "in.png", "out.raw", "--format", ours)
            self.expect_picture(self.ffmpeg("-f", "rawvideo", "-pix_fmt", theirs, "-s", f"{W}x{H}", "-i", "out.raw",
                                            "-f", "rawvideo", "-pix_fmt", "rgb24", "-"), tolerance + 3, ours)

    def test_the_manuals_recipe_keeps_the_colours(self):
        recipe = re.search(r"ffmpeg (-i - .* film.mp4)", (ROOT / "docs/report.md").read_text())[1].split()
        self.write("s.json", scene(post({"color": "#ff0000"}, format="XR24", w=W, h=H), mode=f"{W}x{H}"))
        self.ffmpeg(*recipe, input=self.sim("render", "s.json", "--yuv", "bt709-narrow", "-o", "-", text=False).stdout)
        red, green, blue = self.ffmpeg("-i", "film.mp4", "-f", "rawvideo", "-pix_fmt", "rgb24", "-")[:3]
        self.assertLessEqual(max(255 - red, green, blue), 2)

    def test_it_reads_our_video_with_a_frame_for_each_refresh(self):
        self.write("s.json", scene(post({"png": "in.png"}), {**solid("#ffffff"), "at_ms": 40}, mode=f"{W}x{H}"))
        video = self.sim("render", "s.json", "-o", "-", text=False).stdout
        self.sim("render", "s.json", "-o", "v.y4m")
        self.assertEqual((self.dir / "v.y4m").read_bytes(), video)
        frames = self.ffmpeg("-i", "-", "-f", "rawvideo", "-pix_fmt", "rgb24", "-", input=video)
        timing = self.report("render", "s.json", "--no-images")["posts"][1]["timing"]
        self.assertEqual(len(frames), (1 + round(timing["flip_ns"] / timing["frame_ns"])) * 3 * W * H)
        self.expect_picture(frames[3 * W * H:6 * W * H], 2, "y4m")


class Convert(Case):
    def test_afbc_that_it_writes_can_be_posted(self):
        glow = SCENES / "art/glow.png"
        self.sim("convert", glow, "g.afbc", "--format", "ABGR8888", "--modifier", "0x0800000000000051")
        crcs = {self.report("render", self.write("s.json", scene(post(fd, {"alpha_mode": "PIXEL"}), mode="96x96")), "--strict")["posts"][0]["crc"]
                for fd in ({"png": str(glow)}, {"raw": "g.afbc", "format": "ABGR8888", "w": 96, "h": 96, "afbc": True})}
        self.assertEqual(len(crcs), 1)

    def test_pitch_offset_and_frame_pick_the_bytes(self):
        self.write("in.raw", bytes(range(20)))
        self.sim("convert", "in.raw", "out.png", "--format", "R8", "--size", "2x2", "--pitch", 4, "--offset", 2, "--frame", 1)
        self.assertEqual(rgb_bytes(self.dir / "out.png")[::3], bytes([12, 13, 16, 17]))

    def test_a_later_plane_may_come_first_and_modifiers_go_by_their_other_names(self):
        self.write("in.raw", bytes([90, 240, 0, 0, 81, 81, 81, 81]))
        layout = self.report("convert", "in.raw", "out.png", "--format", "NV12", "--size", "2x2", "--offset", "4,0", "--modifier", "DRM_FORMAT_MOD_NONE")
        self.assertEqual(layout["offset"], [4, 0])
        self.assertEqual(rgb_bytes(self.dir / "out.png"), b"\xfe\0\0" * 4)
        self.sim("convert", "out.png", "a.raw", "--format", "ABGR8888", "--modifier", "ARM_BLOCK_SIZE=16x16,MODE=YTR|SPARSE")
        self.sim("convert", "out.png", "b.raw", "--format", "ABGR8888", "--modifier", "AFBC|YTR")
        self.assertEqual((self.dir / "a.raw").read_bytes(), (self.dir / "b.raw").read_bytes())
        for name in "DRM_FORMAT_MOD_INVALID", "NVIDIA_16BX2_BLOCK_ONE_GOB":
            self.assertIn("not supported", self.sim("convert", "out.png", "c.raw", "--format", "R8", "--modifier", name, status=2).stderr)

    def test_mistakes_are_named_and_write_nothing(self):
        self.write("in.raw", bytes(100))
        for options, words in [(["--format", "NV12", "--size", "16x16"], "it has 100 bytes, but 16x16 NV12 needs 384"),
                               (["--format", "NV12"], "--size"), (["--size", "2x2"], "--format"),
                               (["--format", "RGB565", "--size", "8x2", "--pitch", "8"], "less than the 16 bytes"),
                               (["--format", "YUV420_8BIT", "--size", "2x2"], "no linear layout"),
                               (["--format", "NV12", "--size", "2x2", "--modifier", "0x0300000000000010"], "NVIDIA")]:
            self.assertIn(words, self.sim("convert", "in.raw", "out.png", *options, status=2).stderr)
        self.assertEqual(self.files(), ["in.raw"])


class Import(Case):
    def test_every_dump_gives_an_accepted_scene_on_every_product(self):
        for dump in sorted(DUMPS.iterdir()):
            for product in "DP500", "DP550", "DP650":
                plan = self.report("import", dump, "-o", "s.json", "--product", product)
                self.sim("check", "s.json", "--strict")
                text = (self.dir / "s.json").read_text()
                for layer in plan["layers"]:
                    self.assertIn(layer["name"], text)
            self.sim("render", "s.json", "-o", "s.png")
            self.assertEqual(list(png_size(self.dir / "s.png")), plan["size"])

    def test_it_says_where_each_layer_went_and_why(self):
        plan = self.report("import", DUMPS / "hwc1-old.txt", "-o", "s.json", "--mode", "800x480")
        self.assertEqual([(layer["overlay_engine"], layer["rule"], layer["placement"]) for layer in plan["layers"]], [
            ("VIDEO1", None, "engine"), (None, "overlay-format", "gpu"), (None, "gpu-range", "gpu"),
            (None, "overlay-format", "gpu"), (None, None, "off-screen")])
        self.assertEqual(plan["gpu_pixels"], 320 * 240 + 200 * 40 + 160 * 120)
        self.assertEqual(json.loads((self.dir / "s.json").read_text())["adf_buffers"][1]["crop"], [100, 20, 660, 320])

    def test_it_says_what_it_guessed_and_did_not_understand(self):
        text = (DUMPS / "hwc1-logcat.txt").read_text()
        done = self.sim("import", self.write("d.txt", text.replace("\n", "\r\n").encode("utf-16")))
        self.assertEqual(json.loads(done.stdout)["mode"], "720x1280@60")
        self.assertIn("guessed: Dim layer: it is a solid colour", done.stderr)
        self.assertIn("not understood: line 13: this line is something else", done.stderr)
        self.assertIn("no layers found", self.sim("import", self.write("d.txt", "hello"), status=2).stderr)
        self.sim("import", "d.txt", "-o", "d.txt", status=2)


if __name__ == "__main__":
    unittest.main()
