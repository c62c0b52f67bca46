"""Tests that input files load in the encodings that editors and tools produce, and that the documented limits
apply.
"""
import json
import os
import unittest
from pathlib import Path

from support import Case, make_png, post, read_png, scene, solid

TEXT = """{
  // Un décor
  "mode": "32x16", /* petit */
  "name": "café // not a comment",
  "adf_buffers": [{"overlay_engine": "VIDEO1", "fd": {"png": "mes images/été.png"},},],
  "malidp_buffers": [{"adf_buffer_index": 0}],
}
"""


class Spelling(Case):
    def setUp(self):
        super().setUp()
        self.write("mes images/été.png", make_png(8, 8, 8, 2, lambda x, y, c: x * y * c))

    def test_every_encoding_and_line_end_gives_the_clean_result(self):
        expected = self.report("render", self.write("s.json", TEXT), "--no-images")
        self.assertEqual(expected["posts"][0]["name"], "café // not a comment")
        variants = [TEXT.replace("\n", end).encode(encoding) for end in ("\n", "\r\n", "\r")
                    for encoding in ("utf-8", "utf-8-sig", "latin-1", "utf-16", "utf-16-le", "utf-16-be", "utf-32")]
        variants += [("\ufeff" + TEXT).encode("utf-16-be"), TEXT.replace("  ", "\u00a0\t").encode(), TEXT.encode() + b"\x1a",
                     TEXT.replace("images/", "images\\\\").encode(), TEXT.encode().replace("décor".encode(), b"d\xe9cor")]
        for content in variants:
            self.assertEqual(self.report("render", self.write("s.json", content), "--no-images"), expected, content)

    def test_what_cannot_be_read_is_named(self):
        for content, words in [(TEXT.replace('"mode"', "“mode”"), "s.json:3:3: JSON needs straight double quotes"),
                               (TEXT.encode("utf-16")[:-1], "UTF-16"), (make_png(2, 2, 8, 0, lambda *_: 0), "not text"),
                               (TEXT + "}", "s.json:8:1"), (TEXT.replace("\n", "\r").replace("16\",", "16\""), "s.json:4:3")]:
            self.assertIn(words, self.sim("check", self.write("s.json", content), status=2).stderr)

    def test_a_path_that_is_not_utf_8_still_gives_valid_json(self):
        name = os.fsdecode(b"sc\xe8ne.json")
        self.assertEqual(self.report("check", self.write(name, TEXT))["posts"][0]["scene"], "scène.json")

    def test_a_tight_raw_file_is_told_about_repack(self):
        self.write("v.nv12", bytes(range(108)))
        buffer = {"raw": "v.nv12", "format": "NV12", "w": 12, "h": 6}
        self.assertIn('"repack": true', self.sim("render", self.write("s.json", scene(post(buffer))), status=1).stdout)
        self.sim("render", self.write("s.json", scene(post({**buffer, "repack": True}))))


class Png(Case):
    def expect_loaded(self, path):
        self.sim("convert", path, "out.raw", "--format", "ABGR16161616")
        expected = b"".join(v.to_bytes(2, "little") for row in read_png(self.dir / path) for pixel in row for v in pixel)
        self.assertEqual((self.dir / "out.raw").read_bytes(), expected, path)

    def expect_rejected(self, path):
        self.write("s.json", scene(post({"png": str(path)}), mode="64x64"))
        for command in "check", "render":
            self.assertIn(f"{path}: not a valid PNG", self.sim(command, "s.json", status=2).stderr)

    def test_every_kind_loads_as_stored(self):
        for kind, depths in (0, (1, 2, 4, 8, 16)), (2, (8, 16)), (3, (1, 2, 4, 8)), (4, (8, 16)), (6, (8, 16)):
            for depth, interlaced in ((depth, interlaced) for depth in depths for interlaced in (False, True)):
                extra = {"gAMA": (20000).to_bytes(4, "big")}
                if kind == 3:
                    extra.update(PLTE=bytes(i * 7 % 256 for i in range(3 << depth)), tRNS=b"\x40")
                elif kind < 4 and interlaced:
                    extra.update(tRNS=bytes(2 if kind == 0 else 6))
                self.expect_loaded(self.write("in.png", make_png(
                    11, 9, depth, kind, lambda x, y, c: x * (y + c + 1) * 2731 % (1 << depth), interlaced, **extra)))

    def test_a_damaged_file_is_rejected_by_name(self):
        good = make_png(8, 8, 8, 2, lambda x, y, c: x + y)
        for content in b"", good[:40], good[:-12], b"GIF89a" + good[6:], good[:50] + b"\xff" + good[51:]:
            self.expect_rejected(self.write("bad.png", content))

    @unittest.skipUnless("PNGSUITE" in os.environ, "PNGSUITE names no copy of PngSuite, sorted into valid/ and invalid/")
    def test_pngsuite(self):
        suite = Path(os.environ["PNGSUITE"])
        valid, invalid = (sorted((suite / name).glob("*.png")) for name in ("valid", "invalid"))
        self.assertTrue(valid and invalid)
        for path in valid:
            self.expect_loaded(path)
        for path in invalid:
            self.expect_rejected(path)


class Limits(Case):
    def rejected(self, content):
        return self.sim("check", self.write("s.json", content), status=2).stderr

    def test_size(self):
        text = json.dumps(solid("#ffffff"))
        self.sim("check", self.write("s.json", text.ljust(64 << 20)))
        self.assertIn("limit of 64 MiB", self.rejected(text.ljust((64 << 20) + 1)))
        self.assertIn("limit of 64 MiB", self.sim("check", "/dev/zero", status=2).stderr)

    def test_nesting(self):
        def nested(depth):
            return '{"_": ' + "[" * (depth - 1) + "]" * (depth - 1) + ', "posts": []}'

        self.sim("check", self.write("s.json", nested(64)))
        self.assertIn("limit of 64", self.rejected(nested(65)))

    def test_posts(self):
        empty = {"adf_buffers": [], "malidp_buffers": []}
        self.assertIn("post 99999: rejected", self.sim("check", self.write("s.json", scene(*[empty] * 100_000)), status=1).stdout)
        self.assertIn("the limit is 100000", self.rejected(scene(*[empty] * 100_001)))

    def test_resident_memory(self):
        uses = [post(str(i), format="RGB565", w=8, h=8) for i in range(5)]
        buffers = {str(i): {"size": 1 << 30 if i else 512} for i in range(5)}
        self.assertIn("the limit is 4 GiB", self.rejected(scene(*uses, *uses, buffers=buffers)))
        self.sim("check", self.write("s.json", scene(*uses, buffers=buffers)))


if __name__ == "__main__":
    unittest.main()
