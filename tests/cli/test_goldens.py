"""Tests that two optimisations of `malidp-sim test`, checksums in PNG files (seals) and threads, never change a
result.
"""
import os
import shutil
import struct
import unittest
import zlib

from support import Case, make_png, post, rgb_bytes, scene, solid
from test_render import REJECTED, WRITTEN

RED, GREEN = solid("#ff0000"), solid("#00ff00")
# The size in bytes of the last three chunks of our PNG files: the Adler-32 checksum, the seal, and IEND.
TAIL = 48


def chunk(name, data):
    return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))


def chunks_of(png):
    at = 8
    while at < len(png):
        size, name = struct.unpack_from(">I4s", png, at)
        yield name, png[at + 8:at + 8 + size]
        at += 12 + size


def crc64(data):
    """Returns the CRC-64/XZ checksum of the data."""
    crc = 2 ** 64 - 1
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0xc96c5795d7870f42 if crc & 1 else 0)
    return crc ^ 2 ** 64 - 1


def resealed(png, pixels):
    return png[:-32] + chunk(b"mdSL", struct.pack(">Q", crc64(png[:-TAIL] + pixels))) + png[-12:]


def red_screen(depth, red):
    return make_png(32, 16, depth, 2, lambda x, y, c: red if c == 0 and x < 16 and y < 8 else 0)


class Seals(Case):
    def setUp(self):
        super().setUp()
        self.sim("test", "--update", self.write("a.json", scene(RED, GREEN, WRITTEN)))
        self.red, self.green = self.dir / "a.golden/0000.png", self.dir / "a.golden/0001.png"

    def failures(self, *options):
        found = self.report("test", "a.json", *options, status=None)["scenes"][0]["failures"]
        return [(failure["post"], failure["differing_pixels"], failure["largest_difference"]) for failure in found]

    def test_an_edit_that_keeps_the_seal_the_size_and_the_time_is_seen(self):
        # zlib compresses the test card better than we do, so an edited golden can be padded to its original size.
        card = post({"pattern": "testcard"}, format="XRGB8888", w=320, h=240)
        self.sim("test", "--update", self.write("a.json", scene(card, mode="400x300")))
        png, status = self.red.read_bytes(), self.red.stat()
        rows = bytearray(zlib.decompress(b"".join(data for name, data in chunks_of(png) if name == b"IDAT")))
        rows[-1] += 3
        packed = zlib.compress(rows, 9)
        start, end = png[:33] + chunk(b"IDAT", packed[:-4]), chunk(b"IDAT", packed[-4:]) + png[-32:]
        self.red.write_bytes(start[:33] + chunk(b"paDd", bytes(len(png) - len(start + end) - 12)) + start[33:] + end)
        os.utime(self.red, ns=(status.st_atime_ns, status.st_mtime_ns))
        self.assertEqual(self.red.stat().st_size, status.st_size)
        self.assertEqual(self.failures(), [(0, 1, 3)])
        self.assertEqual(self.failures("--tolerance", 3), [])
        self.assertIn("1 pixels, by up to 3", self.sim("test", "--update", "a.json").stdout)
        self.assertEqual(self.failures(), [])

    def test_swapped_goldens_fail_until_the_posts_are_swapped_too(self):
        red, green = self.red.read_bytes(), self.green.read_bytes()
        self.red.write_bytes(green)
        self.green.write_bytes(red)
        self.assertEqual(self.failures(), [(0, 128, 255), (1, 128, 255)])
        self.write("a.json", scene(GREEN, RED, WRITTEN))
        self.assertEqual(self.failures(), [])

    def test_a_golden_that_is_truncated_is_an_error(self):
        png = self.red.read_bytes()
        for damaged in png[:-1], png[:-TAIL], png[:50] + png[-TAIL:], b"":
            self.red.write_bytes(damaged)
            self.assertIn("0000.png: not a valid PNG", self.sim("test", "a.json", status=2).stdout)

    def test_goldens_without_a_seal_are_compared_by_their_pixels_and_left_alone(self):
        for depth, red, failures in (8, 254, [(0, 128, 1)]), (16, 0xfe00, [(0, 128, 2)]), (16, 0xfff0, []), (8, 255, []):
            self.red.write_bytes(red_screen(depth, red))
            self.assertEqual(self.failures(), failures)
        self.assertEqual(self.report("test", "--update", "a.json")["scenes"][0]["changes"], [])
        self.assertEqual(self.red.read_bytes(), red_screen(8, 255))

    def test_a_sealed_picture_of_16_bits_is_compared_at_8(self):
        for index, failures in (0, []), (1, [(0, 128, 255)]):
            self.sim("render", "a.json", "--post", index, "--depth", 16, "-o", self.red)
            self.assertEqual(self.failures(), failures)

    def test_a_borrowed_or_forged_seal_passes_no_wrong_frame(self):
        red, green = self.red.read_bytes(), self.green.read_bytes()
        self.assertEqual(resealed(red, rgb_bytes(self.red)), red)
        self.write("a.json", scene(GREEN, GREEN, WRITTEN))
        for png in red[:-32] + green[-32:], resealed(red, rgb_bytes(self.green)):
            self.red.write_bytes(png)
            self.assertEqual(self.failures(), [(0, 128, 255)])
        self.red.write_bytes(red[:-TAIL] + green[-TAIL:])
        self.assertEqual(self.failures(), [(0, 128, 255)])

    def test_a_wrong_seal_fails_no_right_frame(self):
        self.red.write_bytes(resealed(self.red.read_bytes(), b"other"))
        self.assertEqual(self.failures(), [])

    def test_a_replaced_write_back_is_seen(self):
        other = {**WRITTEN, "adf_buffers": [solid("#33669b")["adf_buffers"][0], *WRITTEN["adf_buffers"][1:]]}
        self.sim("test", "--update", self.write("b.json", scene(other)))
        shutil.copy(self.dir / "b.golden/0000.writeback.png", self.dir / "a.golden/0002.writeback.png")
        self.assertEqual(self.failures(), [(2, 128, 2)])
        self.assertEqual(self.failures("--tolerance", 2), [])


class Threads(Case):
    def outcome(self, status):
        """Returns the output of `malidp-sim test`, having checked that it is the same for any number of threads."""
        outcomes = []
        for jobs in 1, 2, 3, 16:
            shutil.rmtree(self.dir / "out", ignore_errors=True)
            outcomes.append((self.report("test", "a.json", "-j", jobs, status=status), self.files("out")))
            self.assertEqual(outcomes[-1], outcomes[0])
        report = outcomes[0][0]
        return {**report["scenes"][0], "notes": report["notes"]}

    def test_failures_come_in_order_and_a_broken_golden_ends_the_scene(self):
        posts = [solid(f"#{n:06x}") if n % 7 else REJECTED for n in range(150)]
        self.sim("test", "--update", self.write("a.json", scene(*posts)), "-j", 4)
        self.assertEqual(self.outcome(0)["failures"], [])
        for wrong in [149], [0], [3, 77, 78, 140]:
            self.write("a.json", scene(*(RED if n in wrong else p for n, p in enumerate(posts))))
            self.assertEqual([failure["post"] for failure in self.outcome(1)["failures"]], wrong)
        self.write("a.golden/0050.png", "no picture")
        self.assertEqual([failure["post"] for failure in self.outcome(2)["failures"]], [3, 50])

    def test_a_rejected_post_shows_the_frame_of_the_last_accepted_one(self):
        def rejected(shown):
            return {**REJECTED, "expect": {"accepted": False, "pixels": [{"x": 0, "y": 0, "color": f"#{shown:06x}"}]}}

        for back, n_failures in (0, 0), (1, 58):
            self.write("a.json", scene(*(p for n in range(1, 30) for p in (solid(f"#{n:06x}"), rejected(n - back), rejected(n - back)))))
            self.assertEqual(len(self.outcome(back)["failures"]), n_failures)

    def test_a_post_sees_what_an_earlier_one_wrote_back(self):
        writes = {**WRITTEN, "adf_buffers": [WRITTEN["adf_buffers"][0], {"overlay_engine": 0, "fd": "kept"}]}
        reads = {**post("kept"), "expect": {"pixels": [{"x": 0, "y": 0, "color": "#000000"}]}}
        self.write("a.json", scene(writes, *[RED] * 30, reads, buffers={"kept": {"format": "XRGB8888", "w": 16, "h": 8, "color": "#000000"}}))
        self.assertIn("but it is #336699", self.outcome(1)["failures"][0]["message"])

    def test_notes_are_the_same(self):
        card = {"pattern": "testcard", "format": "ABGR8888", "w": 320, "h": 240, "afbc": True}
        posts = [{**post("card"), "expect": {}}] * 40
        self.write("a.json", scene(*posts, mode="320x240@60", buffers={"card": card}, memory={"bandwidth_mbps": 12}))
        self.assertEqual([note["where"] for note in self.outcome(0)["notes"]], [f"posts[{n}]" for n in range(8)] + [""])


if __name__ == "__main__":
    unittest.main()
