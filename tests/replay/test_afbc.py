"""Tests AFBC buffers in scenes: real AFBC files under both drivers, each layer's compression ratio, and the note that
warns when a placeholder's assumed ratio may hide an underrun.
"""
import os
import re
import struct
import unittest

from support import SCENES, Case, make_png, pixel, post, scene

SPLIT = {"flags": "BUFFER_INPUT | AFBC | AFBC_SPLITBLK"}
# An AFBC buffer of two solid-colour ABGR8888 superblocks, with no padding between their payloads.
PACKED = struct.pack("<IIQIIQ", 32, 5, 0, 37, 5, 0) + b"\xff\xef\1\2\3" + b"\xff\xef\4\5\6"


def raw(name, format, w=32, h=16, **keys):
    return {"raw": name, "afbc": True, "format": format, "w": w, "h": h, **keys}


def commit(fd, **fb):
    return {"planes": [{"plane": 0, "fb": {"fd": fd, **fb}}]}


def rules(result):
    return [diagnostic["rule"] for diagnostic in result["diagnostics"]]


def ratios(report):
    return [result["timing"]["layers"][0]["afbc_ratio"] for result in report["posts"]]


class Afbc(Case):
    def play(self, *posts, command="render", **keys):
        self.write("s.json", scene(*posts, **keys))
        return self.report(command, "s.json", *(["--no-images"] if command == "render" else []))

    def test_a_converted_file_looks_and_costs_as_its_png_does_with_no_warning(self):
        self.write("in.png", make_png(32, 16, 8, 2, lambda x, y, c: (3 * x, 9 * y, 200)[c] if x < 24 else 7))
        for format, modifier, config in [("ARGB8888", "AFBC|SPLIT", SPLIT), ("RGB565", "AFBC", {}), ("NV12AFBC", "AFBC", {})]:
            self.sim("convert", "in.png", "in.afbc", "--format", format, "--modifier", modifier)
            posts = post(raw("in.afbc", format), config), post({"png": "in.png", "format": format, "afbc": True}, config)
            report = self.play(*posts)
            real, plain = report["posts"]
            self.assertEqual((real["crc"], real["timing"]["layers"]), (plain["crc"], plain["timing"]["layers"]))
            self.assertEqual(rules(real) + rules(self.play(*posts, command="check")["posts"][0]), [])

    def test_under_kms_yuv_decodes_and_rgb_is_hatched_for_its_ytr(self):
        self.write("in.png", make_png(32, 16, 8, 2, lambda x, y, c: (3 * x, 9 * y, 200)[c] if x < 16 else 7))
        for format, bits in [("YU08", 0xc1), ("YU10", 0x41), ("YUYV", 0x01), ("VU24", 0x41), ("ABGR8888", 0x51)]:
            modifier = hex(0x0800000000000000 | bits)
            self.sim("convert", "in.png", "in.afbc", "--format", format, "--modifier", hex(int(modifier, 16) & ~0x10))
            real, plain = self.play(commit(raw("in.afbc", format), modifier=modifier),
                                    commit({"png": "in.png", "format": format}, modifier=modifier))["posts"]
            self.assertEqual((rules(real), rules(plain)), (["afbc-opaque"] if bits & 0x10 else [], []))
            if bits & 0x10:
                self.assertIn("YTR", real["diagnostics"][0]["message"])
            else:
                self.assertEqual((real["crc"], real["timing"]["layers"]), (plain["crc"], plain["timing"]["layers"]))

    def test_a_file_may_end_with_its_last_payload_and_is_hatched_where_it_is_truncated(self):
        for data, color, expected in (PACKED, "#040506", []), (PACKED[:-1], "#ff00ff", ["afbc-opaque"]):
            self.write("s.json", scene(post(raw(self.write("in.afbc", data), "ABGR8888"))))
            self.assertEqual(rules(self.report("render", "s.json", "-o", "out.png")["posts"][0]), expected)
            self.assertEqual((pixel(self.dir / "out.png", 0, 0), pixel(self.dir / "out.png", 16, 0)), ("#010203", color))

    def test_the_ratio_is_the_buffers_own_or_the_memorys_or_the_headers(self):
        self.write("in.afbc", PACKED)
        posts = [post(raw("in.afbc", "ABGR8888", **own)) for own in ({}, {"afbc_ratio": 0.25}, {"afbc_ratio": 1})]
        report = self.play(*posts, post(format="ABGR8888", w=32, h=16))
        self.assertEqual(ratios(report), [5 / 1024, 0.25, 1, None])
        self.assertEqual(report["posts"][1]["timing"]["read_bytes"], 2 * (16 + 256))
        self.assertEqual(ratios(self.play(*posts, memory={"afbc_ratio": 0.5})), [0.5, 0.25, 1])
        self.assertIn("AFBC at a ratio of 0.250", self.sim("render", "s.json", "--no-images").stdout)
        for bad in 0, 1.5, "half":
            self.write("s.json", scene(post(raw("in.afbc", "ABGR8888", afbc_ratio=bad))))
            self.assertIn("fd.afbc_ratio", self.sim("check", "s.json", status=2).stderr)

    def test_a_placeholder_that_hides_an_underrun_gets_a_note_with_the_limit(self):
        def play(fd, mbps=60):
            report = self.play(post({"format": "ABGR8888", "afbc": True, **fd}), mode="640x480", memory={"bandwidth_mbps": mbps})
            return rules(report["posts"][0]), [note["message"] for note in report["notes"]]

        card = {"pattern": "testcard", "w": 640, "h": 480}
        warnings, (note,) = play(card)
        limit = float(re.search(r"afbc_ratio of ([\d.]+\d)", note)[1])
        self.assertEqual(warnings, [])
        self.assertAlmostEqual(limit, 60 / (640 * 4 * 31469e-6), delta=0.04)
        self.assertEqual(play({**card, "afbc_ratio": limit}), (["underrun"], []))
        self.assertEqual(play({**card, "afbc_ratio": limit - 0.01}), ([], []))
        self.assertEqual(play(card, mbps=200), ([], []))
        self.assertEqual(play({"png": str(SCENES / "art/sunset.png")}, mbps=50), ([], []))

    def test_write_back_over_an_afbc_buffer_is_seen_by_the_next_post(self):
        shown = post("b", {"flags": "BUFFER_INPUT | AFBC"})
        clear = {"adf_buffers": [{"overlay_engine": "VIDEO1", "fd": {"color": "#000000"}, "format": "XRGB8888", "w": 32, "h": 16},
                                 {"overlay_engine": "VIDEO1", "fd": "b", "format": "RGB888", "w": 32, "h": 16, "pitch": 128}],
                 "malidp_buffers": [{"adf_buffer_index": 0}, {"adf_buffer_index": 0, "adf_intf_id": "MEMORY"},
                                    {"adf_buffer_index": 1, "adf_intf_id": "MEMORY", "flags": "BUFFER_OUTPUT"}]}
        first, black, last = self.play(shown, clear, shown, buffers={"b": raw(self.write("in.afbc", PACKED), "ABGR8888")})["posts"]
        self.assertNotEqual(first["crc"], black["crc"])
        self.assertEqual(last["crc"], black["crc"])

    @unittest.skipUnless("AFBC_SAMPLES" in os.environ, "AFBC_SAMPLES names no directory of sample buffers")
    def test_samples_show_as_their_linear_copies_do(self):
        directory = os.path.abspath(os.environ["AFBC_SAMPLES"]) + "/spacemit/"
        for coded, format, config, uncoded, linear in [("yuv420", "NV12AFBC", {}, "nv12", "NV12"), ("rgb888_split", "BGR888", SPLIT, "rgb888", "BGR888")]:
            real, plain = self.play(post(raw(f"{directory}{coded}.afbc", format, 320, 240), config),
                                    post({"raw": f"{directory}{uncoded}.raw", "format": linear, "w": 320, "h": 240}), mode="320x240")["posts"]
            self.assertEqual((real["crc"], rules(real)), (plain["crc"], []))


if __name__ == "__main__":
    unittest.main()
