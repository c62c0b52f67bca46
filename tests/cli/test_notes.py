"""Tests notes, the remarks on likely mistakes: what causes them, which commands show them, and that they never fail
a command.
"""
import json
import struct
import unittest
import zlib

from support import Case, make_png, pixel, post, scene, solid

RED = solid("#ff0000")
PICTURE = make_png(8, 8, 8, 2, lambda x, y, c: 255)


def raw(name, **keys):
    return post({"raw": name, **keys}, format="RGB565", w=4, h=4)


def stored(flags, format="NV12", **keys):
    return post({"color": "#ff0000", **keys}, {"flags": flags}, format=format, w=16, h=16)


class Notes(Case):
    def notes(self, content):
        return [(n["where"], n["message"]) for n in self.report("check", self.write("s.json", content), "--strict")["notes"]]

    def test_each_has_its_location_and_its_message(self):
        self.write("odd", bytes(65))
        self.write("png", PICTURE[:64])
        self.write("y4m", b"YUV4MPEG2 W4 H4".ljust(32))
        entry, config = "posts[0].adf_buffers[0].", "posts[0].malidp_buffers[0]."
        for content, where, words in [
            (scene(RED, mode="1920x1080@50"), "mode", '114.75 MHz.*148.5 MHz.*"1920x1080p50"'),
            (scene(RED, display={"ctm": [1, 0, 0, 0, 4, 0, 0, 0, -4]}), "display.ctm[4]", "-4 up to"),
            (scene(raw("odd")), entry + "fd.raw", "65 bytes.*frames of 32"),
            (scene(raw("odd", frame=1)), entry + "fd.raw", "no whole number"),
            (scene(raw("png")), entry + "fd.raw", "PNG"),
            (scene(raw("y4m")), entry + "fd.raw", "y4m"),
            (scene(stored("BUFFER_INPUT", "ABGR8888", afbc=True)), config + "flags", "lack AFBC"),
            (scene(stored("BUFFER_INPUT | YUV_WIDE", yuv="bt709-wide")), config + "flags", "lack YUV_BT709,"),
            (scene(solid("#ff0000", layer_alpha=9)), config + "layer_alpha", "NONE by default"),
            (scene(post(None, {"layer_alpha": 9, "alpha_mode": "PIXEL"}, format="AB24", w=8, h=8)), config + "layer_alpha", "PIXEL"),
            (json.dumps(scene({**RED, "name": "C:/users"})).replace("/", "\\"), "posts[0].name", "four hexadecimal"),
        ]:
            (note,) = self.notes(content)
            self.assertEqual(note[0], where)
            self.assertRegex(note[1], words)

    def test_what_is_meant_gets_none(self):
        self.write("two", bytes(64))
        for content in [scene(RED, mode=mode) for mode in ("1080p50", "1920x1080@60", "360x720@60")] + [
                scene(raw("two")), scene(solid("#ff0000", layer_alpha=9, alpha_mode="LAYER")), scene({**RED, "name": "\u00e9\\u"}),
                scene(stored("BUFFER_INPUT | YUV_BT709", yuv="bt709-narrow")), scene(stored("BUFFER_INPUT", "XR24", yuv="bt709-wide"))]:
            self.assertEqual(self.notes(content), [])

    def test_every_command_shows_them_and_none_fails_for_them(self):
        self.write("s.json", scene(solid("#ff0000", layer_alpha=9)))
        for command in ["check"], ["render"], ["test", "--update"], ["test"]:
            self.assertIn("note: posts[0].malidp_buffers[0].layer_alpha: ", self.sim(*command, "s.json", "--strict").stdout)
            self.assertEqual(len(self.report(*command, "s.json", "--strict")["notes"]), 1)
        for form in ["--tap"], ["--junit", "-"], ["--html", "-"]:
            self.assertIn("layer_alpha is ignored", self.sim("test", "s.json", *form).stdout)
        self.assertEqual(len(self.notes(scene(*[solid("#ff0000", layer_alpha=9)] * 500))), 9)

    def test_a_bad_escape_in_a_path_is_an_error(self):
        self.write("art", PICTURE)
        for subject in post({"png": "art/unused.png"}), raw("art/unused"), {**RED, "expect": {"image": "art/unused.png"}}:
            self.write("s.json", json.dumps(scene(subject)).replace("/", "\\"))
            self.assertIn("in a path, use /", self.sim("check", "s.json", status=2).stderr)

    def test_convert_has_them_too(self):
        self.write("a.png", PICTURE)
        self.assertEqual(self.report("convert", "a.png", "a.raw", "--format", "XR24")["notes"], [])
        self.assertIn("half of ours", self.report("convert", "a.png", "b.raw", "--format", "X0L2")["notes"][0]["message"])
        self.assertIn("half of ours", self.sim("convert", "a.png", "b.raw", "--format", "Y0L0", "--pitch", 16, status=2).stderr)
        self.assertIn("PNG", self.sim("convert", self.write("c.raw", PICTURE), "c.png", "--format", "R8", "--size", "1x1").stderr)


class Misreadings(Case):
    def test_a_tight_raw_file_is_told_only_to_repack(self):
        self.write("f.yuv", bytes(854 * 4 * 3 // 2))
        for format in "NV12", "YUV420":
            self.write("s.json", scene(post({"raw": "f.yuv"}, format=format, w=854, h=4), mode="854x16"))
            for diagnostic in self.report("check", "s.json", status=1)["posts"][0]["diagnostics"]:
                self.assertRegex(diagnostic["hint"], r"^\D*repack\D*$")
            self.sim("check", self.write("s.json", scene(post({"raw": "f.yuv", "repack": True}, format=format, w=854, h=4), mode="854x16")))

    def test_a_mode_that_we_lack_says_why(self):
        for mode, words in [("1080i50", "can scan out"), ("VIC 5", "interlaced"), ("1000x700p60", "WxH@Hz gives CVT"), ("wide", "is no mode"),
                            ("74.25 1920 2008 2052 2200 1080 1084 1094 1125 interlace", "not modelled")]:
            self.assertIn(words, self.sim("check", self.write("s.json", scene(RED, mode=mode)), status=2).stderr)

    def test_chunks_that_we_do_not_use_are_passed_over(self):
        text = b"zTXtk\0\0" + zlib.compress(bytes(7000000))
        chunk = struct.pack(">I", len(text) - 4) + text + struct.pack(">I", zlib.crc32(text))
        self.write("a.png", PICTURE[:33] + chunk * 900 + PICTURE[33:])
        self.sim("render", self.write("s.json", scene(post({"png": "a.png"}))), "-o", "f.png")
        self.assertEqual(pixel(self.dir / "f.png", 7, 7), "#ffffff")


if __name__ == "__main__":
    unittest.main()
