"""Tests `convert` in a build that has no AFBC coder or decoder (-Dafbc-coding=false)."""
import struct
import unittest

from support import ROOT, Case, pixel


class WithoutCoding(Case):
    def test_it_writes_the_plain_packing(self):
        plain = ROOT / "tests/data/plain-afbc"
        self.sim("convert", plain / "picture.png", "out.raw", "--format", "ARGB8888", "--modifier", "AFBC")
        self.assertEqual((self.dir / "out.raw").read_bytes(), (plain / "argb8888.afbc").read_bytes())

    def test_coded_subblocks_are_a_hatch(self):
        self.write("in.raw", struct.pack("<IIQ", 16, 5, 0) + b"\xff\xef\1\2\3")
        done = self.sim("convert", "in.raw", "out.png", "--format", "ABGR8888", "--size", "16x16", "--modifier", "AFBC")
        self.assertRegex(done.stderr, r"afbc-coding.*\[afbc-opaque\]")
        self.assertEqual(pixel(self.dir / "out.png", 0, 0), "#ff00ff")


if __name__ == "__main__":
    unittest.main()
