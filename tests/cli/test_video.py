"""Tests buffers whose content is a frame of a video, from a y4m file or a raw file."""
import gzip
import os
import random
import struct
import subprocess
import unittest

from support import PROGRAM, Case, pixel, post, rgb_bytes, scene, solid

W, H = 32, 16


def y4m(frames, space="C420jpeg", w=W, h=H, marker=lambda i: b"FRAME"):
    return f"YUV4MPEG2 W{w} H{h} F25:1 Ip A1:1 {space}\n".encode() + b"".join(marker(i) + b"\n" + f for i, f in enumerate(frames))


def flat(y, cb=128, cr=128, chroma=W * H // 4, luma=W * H, code="B"):
    return b"".join(struct.pack("<" + code, value) * n for value, n in ((y, luma), (cb, chroma), (cr, chroma)))


def noise(seed, size=W * H * 3 // 2):
    return random.Random(seed).randbytes(size)


class Video(Case):
    def crcs(self, *posts, **keys):
        return [p["crc"] for p in self.report("render", self.write("s.json", scene(*posts, **keys)))["posts"]]

    def color(self, content, entry=None, **keys):
        self.write("v.y4m", content)
        self.sim("render", self.write("s.json", scene(post({"y4m": "v.y4m", **keys}, **entry or {}))), "-o", "a.png")
        return pixel(self.dir / "a.png", 3, 3)

    def near(self, color, wanted, why=None):
        self.assertLessEqual(max(abs(a - b) for a, b in zip(bytes.fromhex(color[1:]), bytes.fromhex(wanted[1:]))), 2, (color, why))

    def error(self, *posts, **keys):
        return self.sim("check", self.write("s.json", scene(*posts, **keys)), status=2).stderr

    def test_samples_reach_any_yuv_format_unchanged(self):
        self.write("v.y4m", y4m([noise(0), noise(1)]))
        self.write("v.raw", noise(1))
        raw = post({"raw": "v.raw", "format": "YUV420", "w": W, "h": H})
        posts = [post({"y4m": "v.y4m", "format": name}, frame=1) for name in ("YUV420", "NV12", "NV12AFBC", "YUYV", "XYUV")]
        crcs = self.crcs(raw, post({"y4m": "v.y4m", "frame": 1}), post({"y4m": "v.y4m"}, format="NV12", frame=1),
                         post([{"y4m": "v.y4m"}, {"y4m": "v.y4m"}], format="NV12", frame=1), *posts)
        crcs += self.crcs(*({"planes": [{"plane": 0, "fb": {"fd": "v", "frame": 1}}]},) * 2, buffers={"v": {"y4m": "v.y4m"}})
        self.assertEqual(len(set(crcs)), 1, crcs)

    def test_chroma_is_averaged_when_there_must_be_less(self):
        self.write("v.y4m", y4m([b"\x80" * 512 + (b"\x10\x20" * 16 + b"\x30\x60" * 16) * 8 + b"\xa0" * 512], "C444"))
        self.write("w.y4m", y4m([flat(128, 0x30, 0xa0)]))
        self.assertEqual(len(set(self.crcs(post({"y4m": "v.y4m", "format": "NV12"}), post({"y4m": "w.y4m"})))), 1)

    def test_every_colour_space(self):
        """In BT.601, the colour #c86432 is Y 123, Cb 91 and Cr 175."""
        spaces = [(name, flat(123, 91, 175)) for name in ("", "C420", "C420jpeg", "C420mpeg2 XYSCSS=420MPEG2", "C420paldv", "C411")]
        spaces += [("C422", flat(123, 91, 175, 256)), ("C444", flat(123, 91, 175, 512)), ("C444alpha", flat(123, 91, 175, 512) + b"\xff" * 512)]
        spaces += [(f"C{name}p{bits}", flat(*(v << bits - 8 for v in (123, 91, 175)), chroma, code="H"))
                   for name, chroma in (("420", 128), ("422", 256), ("444", 512)) for bits in (10, 16)]
        spaces += [("C420jpeg XCOLORRANGE=FULL", flat(124, 86, 182))]
        for space, frame in spaces:
            for name in (None, "XRGB8888", "NV12", "P010"):
                self.near(self.color(y4m([frame], space), format=name), "#c86432", (space, name))
        self.near(self.color(y4m([flat(117, 96, 174)]), yuv="bt709-narrow"), "#c86432")
        self.near(self.color(y4m([flat(100, chroma=0)], "Cmono XCOLORRANGE=FULL")), "#646464")
        self.near(self.color(y4m([flat(235 << 8, chroma=0, code="H")], "Cmono16")), "#ffffff")

    def test_odd_sizes(self):
        self.near(self.color(y4m([flat(940, 512, 512, 17 * 9, 33 * 17, "H")] * 2, "C420p10", 33, 17), {"crop": [0, 0, W, H]}), "#ffffff")
        frames = [flat(y, luma=33 * 17, chroma=17 * 9) for y in (16, 235)]
        for name in (None, "XRGB8888", "NV12", "NV12AFBC"):
            self.near(self.color(y4m(frames, w=33, h=17), {"frame": 1, "crop": [0, 0, W, H]}, format=name), "#ffffff", name)

    def test_frame_lines_of_any_length(self):
        frames = [flat(16)] * 299 + [flat(235)]
        for marker in (lambda i: b"FRAME Ip", lambda i: b"FRAME" + b" Xa" * (i % 3), lambda i: b"FRAME" + b" Xlate" * (i == 280)):
            self.near(self.color(y4m(frames, marker=marker), {"frame": 299}), "#ffffff")

    def test_one_post_shows_two_frames_of_one_buffer(self):
        self.write("v.y4m", y4m([flat(16), flat(235), flat(126)]))
        self.write("v.raw", flat(16) + flat(235) + flat(126))
        both = {"adf_buffers": [{"overlay_engine": engine, "fd": "v", "frame": frame, "crop": [0, 0, 16, 16]}
                                for engine, frame in (("VIDEO1", 1), ("VIDEO2", 2))],
                "malidp_buffers": [{"adf_buffer_index": 0}, {"adf_buffer_index": 1, "display_left": 16}]}
        for buffer in ({"y4m": "v.y4m"}, {"raw": "v.raw", "format": "YUV420", "w": W, "h": H}):
            self.sim("render", self.write("s.json", scene(both, buffers={"v": buffer})), "-o", "a.png")
            self.assertEqual([pixel(self.dir / "a.png", x, 0) for x in (0, 16)], ["#ffffff", "#808080"])

    def test_each_frame_of_an_afbc_video_is_decoded_anew(self):
        self.write("v.y4m", y4m([noise(i) for i in range(3)]))
        playing = {**post("v", frame={"from": 0, "to": 2}), "repeat": 3}
        linear, afbc = (self.crcs(playing, buffers={"v": {"y4m": "v.y4m", "format": name}}) for name in ("NV12", "NV12AFBC"))
        self.assertEqual((afbc, len(set(afbc))), (linear, 3))

    def test_our_own_video_reads_back(self):
        self.sim("render", self.write("s.json", scene(solid("#c86432"), solid("#2040f0"))), "-o", "own.y4m")
        self.near(self.color((self.dir / "own.y4m").read_bytes(), {"frame": 1}), "#2040f0")

    def test_a_huge_file_is_not_read_whole(self):
        head, frame, n = y4m([], w=2048, h=2048), 6 + 2048 * 2048 * 3 // 2, 2000
        with open(self.dir / "v.y4m", "wb") as file:
            file.write(head)
            for i in range(n):
                file.seek(len(head) + i * frame)
                file.write(b"FRAME\n")
            file.write(flat(235, luma=2048 * 2048, chroma=1024 * 1024))
        self.sim("render", self.write("s.json", scene(post({"y4m": "v.y4m"}, frame=n - 1, crop=[0, 0, W, H]))), "-o", "a.png")
        self.assertEqual(set(rgb_bytes(self.dir / "a.png")), {255})

    def test_a_gzip_file_of_frames_is_read_as_gzip_reads_it(self):
        self.write("v.raw", b"".join(noise(i) for i in range(3)))
        packed = b"".join(gzip.compress(noise(i)) for i in range(3)) + bytes(512)
        shape = {"format": "YUV420", "w": W, "h": H}
        posts = [post({"raw": self.write("v.gz", packed), "compression": "gzip", **shape}, frame=i) for i in (2, 0, 1)]
        self.assertEqual(self.crcs(*posts), self.crcs(*(post({"raw": "v.raw", **shape}, frame=i) for i in (2, 0, 1))))
        self.write("v.gz", packed[:-600] + bytes([packed[-600] ^ 1]) + packed[-599:])
        self.assertIn("v.gz: the gzip data is damaged", self.error(posts[1]))

    def test_convert_takes_one_frame_of_a_pipe_and_does_not_wait_for_its_end(self):
        arguments = ["--format", "YUV420", "--size", f"{W}x{H}"]
        with subprocess.Popen([PROGRAM, "convert", "-", "piped.png", "--frame", "2", *arguments], cwd=self.dir,
                              stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as process:
            process.stdin.write(b"".join(noise(i) for i in range(3)))
            process.stdin.flush()
            self.assertEqual(process.wait(120), 0)
        self.sim("convert", self.write("v.raw", noise(2)), "file.png", *arguments)
        self.assertEqual(rgb_bytes(self.dir / "piped.png"), rgb_bytes(self.dir / "file.png"))
        short = self.sim("convert", "-", "piped.png", "--frame", "2", *arguments, input=bytes(1000), text=False, status=2)
        self.assertIn(b"it has 1000 bytes, but that frame of 32x16 YUV420 needs 2304", short.stderr)

    def test_bad_files(self):
        good = y4m([flat(16)] * 2)
        for content, words in [
            (b"", "this is no y4m file"), (b"RIFF" * 999, "this is no y4m file"), (good[:20], "header is cut short"),
            (y4m([], w=0), "needs a W and an H"), (y4m([], h=99999), "needs a W and an H"),
            (y4m([], "C410"), '"C410" is not supported'), (y4m([], "C420p32"), '"C420p32" is not supported'),
            (y4m([]), "has no frame 0: it has 0"), (y4m([flat(16)]), "has no frame 1: it has 1, counted from 0\n"),
            (good[:-1], "it has 1, counted from 0, and is then cut short"), (good[:-771], "and is then cut short"),
            *((y4m([bytes(33 * 2 * H + 33 * H)] * n, "C420p10", w=33), "chroma rows is a byte short") for n in (1, 2)),
            (y4m([flat(16)] * 2, w=30), "frame 1 should start at byte 767, but no FRAME line"),
            (y4m([flat(16)] * 2, w=28), "the file is damaged"),
            # GStreamer's y4menc pads each row to 4 bytes, and pads 4:2:0 luma to an even height.
            *((y4m([bytes(size)] * n, space, w=w, h=h), f"y4menc writes them and y4m does not allow; crop or scale the video to {fix}")
              for n in (1, 2) for space, w, h, size, fix in [("C420", 854, 4, 856 * 4 + 2 * 428 * 2, "856x4"), ("C420", 8, 3, 8 * 4 + 2 * 4 * 2, "8x4"),
                                                            ("C422", 12, 2, 12 * 2 + 2 * 8 * 2, "16x2"), ("C444", 6, 2, 3 * 8 * 2, "8x2")]),
        ]:
            self.write("v.y4m", content)
            self.assertIn(words, self.error(post({"y4m": "v.y4m"}, frame=1)))

    def test_bad_frames(self):
        self.write("v.y4m", y4m([flat(16)] * 2))
        self.write("v.raw", flat(16) * 2)
        shape = {"format": "YUV420", "w": W, "h": H}
        self.assertRegex(self.error({**post("v", frame={"from": 0, "to": 3}), "repeat": 4}, buffers={"v": {"y4m": "v.y4m"}}),
                         r"posts\[0\].adf_buffers\[0\].frame: v.y4m has no frame 2.*repetition 2 of 4")
        self.assertIn("v.raw has no frame 2: it has 2", self.error(post({"raw": "v.raw"}, frame=2, **shape)))
        self.assertIn("size of a frame of v.raw is not known", self.error(post({"raw": "v.raw"}, frame=1, pitch=64, **shape)))
        self.assertIn('"frame" is for a buffer with', self.error(post(frame=1, **shape)))
        self.assertIn("which w and h contradict", self.error(post({"y4m": "v.y4m", "w": 8})))

    def test_notes(self):
        self.write("v.y4m", y4m([flat(16)] * 2, "It XCOLORRANGE=FULL")[:-1])
        notes = self.report("check", self.write("s.json", scene(post({"y4m": "v.y4m", "yuv": "bt709-narrow"}))))["notes"]
        self.assertRegex(" ".join(note["message"] for note in notes), "interlaced.*cut short in frame 1.*range is full")

    def test_a_file_that_changes_while_it_plays(self):
        """The output is far more than a pipe holds, so malidp-sim blocks while the test changes its input file."""
        for name, content, keys in [("y4m", y4m([flat(16)] * 99), {}), ("raw", flat(16) * 99, {"format": "YUV420", "w": W, "h": H})]:
            for change, words in [(lambda path: os.truncate(path, 900), "was cut short"), (lambda path: os.utime(path, (5, 5)), "changed")]:
                self.write("v", content)
                self.write("s.json", scene({**post({name: "v", **keys}, frame={"from": 0, "to": 98}), "repeat": 99}, mode="320x240"))
                with subprocess.Popen([PROGRAM, "render", "s.json", "-o", "-"], cwd=self.dir, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
                    child.stdout.read(1)
                    change(self.dir / "v")
                    self.assertIn(f"v: it {words} while the scene was running", child.communicate()[1].decode())
                self.assertEqual(child.returncode, 2)

    def test_the_input_is_not_overwritten(self):
        self.write("v.y4m", y4m([flat(16)]))
        self.sim("render", self.write("s.json", scene({**post({"y4m": "v.y4m"}), "repeat": 2})), "-o", "v.y4m", status=2)
        self.assertEqual((self.dir / "v.y4m").read_bytes(), y4m([flat(16)]))


if __name__ == "__main__":
    unittest.main()
