"""Tests what `convert` writes, reads and warns about for real AFBC buffers."""
import os
import random
import struct
import unittest
from pathlib import Path

from support import ROOT, Case, make_png, read_png, rgb_bytes

PLAIN = ROOT / "tests/data/plain-afbc"
SAMPLED = "ABGR8888 ARGB8888 RGBA8888 BGRA8888 BGR888 RGB888 BGR565 RGB565 XYUV VYU30 VUY888 YUYV UYVY NV16AFBC YU08 YU10".split()
ASSUMED = "ABGR1555 RGBA5551 ABGR2101010 ARGB2101010 RGBA1010102 BGRA1010102 VUY101010".split()
LINEAR_EQUIVALENTS = {"NV16AFBC": "NV16", "YU08": "NV12", "YU10": "P010", "VUY101010": "VYU30"}


def codes(data, block=0, first=32, bits=6):
    header = int.from_bytes(data[16 * block:16 * block + 16], "little")
    return [header >> at & (1 << bits) - 1 for at in range(first, 128, bits)]


class Afbc(Case):
    def to_raw(self, png, name, modifier="AFBC"):
        self.warnings = self.sim("convert", png, "out.raw", "--format", name, "--modifier", modifier).stderr
        return (self.dir / "out.raw").read_bytes()

    def to_pixels(self, data, name, size, modifier="AFBC"):
        self.warnings = self.sim("convert", self.write("in.raw", data), "out.png", "--format", name, "--size", size,
                                 "--modifier", modifier, "--depth", 16).stderr
        return read_png(self.dir / "out.png")

    def linear_pixels(self, png, name, size):
        name = LINEAR_EQUIVALENTS.get(name, name)
        return self.to_pixels(self.to_raw(png, name, "LINEAR"), name, size, "LINEAR")

    def flat(self):
        return self.write("flat.png", make_png(32, 16, 8, 2, lambda x, y, c: 0x11 * (c + 1)))

    def test_each_format_of_both_drivers_is_compressed_and_loses_nothing(self):
        png = self.write("in.png", make_png(38, 22, 8, 6, lambda x, y, c: (x + y, 90 + x, 200 - y, 255 - x // 30)[c]))
        for name in SAMPLED + ASSUMED:
            expected = self.linear_pixels(png, name, "38x22")
            plain = self.to_raw(png, name, "AFBC|YTR")
            for modifier in "AFBC", "AFBC|SPARSE|SPLIT|CBR":
                doubtful = name in ASSUMED or ("SPLIT" in modifier and "RG" not in name and "GR" not in name)
                data = self.to_raw(png, name, modifier)
                self.assertEqual("afbc-layout" in self.warnings, doubtful, (name, modifier))
                self.assertEqual(len(data), len(plain))
                self.assertLess(len(data) - data.count(0), len(plain) - plain.count(0), (name, modifier))
                self.assertEqual(self.to_pixels(data, name, "38x22", modifier), expected, (name, modifier))
                self.assertEqual(bool(self.warnings), doubtful, self.warnings)

    def test_a_flat_picture_has_copies_only_where_the_modifier_allows(self):
        data = self.to_raw(self.flat(), "ARGB8888")
        self.assertEqual(codes(data), [5] + [0] * 15)
        self.assertEqual(data[64:70], b"\xff\xef\x33\x22\x11\0")
        split = self.to_raw("flat.png", "ARGB8888", "AFBC|SPLIT")
        self.assertEqual(codes(split), ([5] + [0] * 7) * 2)
        self.assertEqual(split[64 + 512:70 + 512], data[64:70])
        self.assertEqual(codes(self.to_raw("flat.png", "YU08"), 0, 28, 5), [2, 0, 3] + [0] * 17)
        self.assertEqual(codes(self.to_raw("flat.png", "YU08", "AFBC|CBR"), 0, 28, 5), [2, 0, 3, 0, 0] * 4)

    def test_a_packed_file_may_end_with_its_last_payload_but_not_before(self):
        packed = struct.pack("<IIQIIQ", 32, 5, 0, 37, 5, 0) + b"\xff\xef\1\2\3" + b"\xff\xef\4\5\6"
        row = self.to_pixels(packed, "ABGR8888", "32x16")[9]
        self.assertEqual((row[0][:3], row[31][:3], self.warnings), ((257, 514, 771), (1028, 1285, 1542), ""))
        truncated = self.to_pixels(packed[:-1], "ABGR8888", "32x16")[9]
        self.assertEqual((truncated[0], truncated[16][:3]), (row[0], (65535, 0, 65535)))
        self.assertIn("1 of 2 superblocks", self.warnings)

    def test_x_bits_are_a_component(self):
        data = struct.pack("<IIQ", 16, 6, 0) + b"\xff\xff\x77\1\2\3"
        self.assertEqual(self.to_pixels(data, "RGBX8888", "16x16")[0][0][:3], (771, 514, 257))
        self.assertIn("afbc-layout", self.warnings)

    def test_ytr_is_a_hatch_that_names_its_cause(self):
        pixels = self.to_pixels(self.to_raw(self.flat(), "ABGR8888"), "ABGR8888", "32x16", "AFBC|YTR")
        self.assertEqual(pixels[0][0][:3], (65535, 0, 65535))
        self.assertRegex(self.warnings, r"YTR.*\[afbc-opaque\]")

    def test_the_plain_packing_is_written_as_version_1_0_wrote_it(self):
        for old, name in [("rgba1010102", "RGBA1010102"), ("rgb565", "RGB565"), ("nv12afbc", "YU08"), ("uyvy", "YVYU")]:
            modifier = "AFBC" if name == "YVYU" else "AFBC|YTR"  # Neither driver accepts YVYU as AFBC.
            self.assertEqual(self.to_raw(PLAIN / "picture.png", name, modifier), (PLAIN / f"{old}.afbc").read_bytes())

    def test_noise_comes_back_though_it_has_no_coded_subblock(self):
        rng = random.Random(1)
        png = self.write("in.png", make_png(16, 16, 8, 6, lambda x, y, c: (x + y) % 2 * 240 + rng.randrange(16)))
        for name, modifier in [("ARGB8888", "AFBC"), ("ABGR8888", "AFBC|SPLIT"), ("RGB888", "AFBC"), ("BGR888", "AFBC")]:
            data = self.to_raw(png, name, modifier)
            self.assertEqual(codes(data), [1] * 16)
            self.assertEqual(self.to_pixels(data, name, "16x16", modifier), self.linear_pixels(png, name, "16x16"))

    def test_other_superblocks_and_tiled_headers_are_rejected_by_name(self):
        for modifier, word in [("0x0800000000000042", "32x8"), ("AFBC|TILED", "TILED")]:
            done = self.sim("convert", self.flat(), "out.raw", "--format", "ABGR8888", "--modifier", modifier, status=2)
            self.assertIn(word, done.stderr)

    @unittest.skipUnless("AFBC_SAMPLES" in os.environ, "AFBC_SAMPLES names no directory of sample buffers")
    def test_samples_decode_to_their_uncompressed_originals(self):
        directory = Path(os.environ["AFBC_SAMPLES"]) / "spacemit"
        for coded, name, modifier, original in [("yuv420", "YU08", "AFBC", "nv12"), ("rgb888_split", "BGR888", "AFBC|SPLIT", "rgb888")]:
            done = self.sim("convert", directory / f"{coded}.afbc", "a.png", "--format", name, "--size", "320x240", "--modifier", modifier)
            self.sim("convert", directory / f"{original}.raw", "b.png", "--format", LINEAR_EQUIVALENTS.get(name, name), "--size", "320x240")
            self.assertEqual((rgb_bytes(self.dir / "a.png"), done.stderr), (rgb_bytes(self.dir / "b.png"), ""))


if __name__ == "__main__":
    unittest.main()
