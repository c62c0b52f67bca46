"""Tests scenes of KMS commits through the command line."""
import struct
import unittest

from support import ROOT, SCENES, Case, pixel, post


def plane(fd=None, fb=None, **keys):
    return {"plane": 0, "fb": {"format": "XR24", "w": 16, "h": 8, **({"fd": fd} if fd else {}), **(fb or {})}, **keys}


class Commits(Case):
    def play(self, *planes, status=0, **keys):
        return self.report("render", self.write("s.json", {"mode": "32x16", "planes": planes, **keys}), "-o", "s.png", status=status)["posts"][0]

    def rejection(self, *planes, **keys):
        result = self.play(*planes, status=1, **keys)
        return result["errno"], result["diagnostics"][0]["rule"], result["diagnostics"][0]["where"]

    def error(self, content):
        return self.sim("check", self.write("s.json", content), status=2).stderr

    def test_defaults_match_the_equivalent_adf_post(self):
        sunset = {"png": str(SCENES / "art/sunset.png"), "format": "NV12", "yuv": "bt709-wide"}
        for fd, fb, config in [(sunset, {}, {}), ({**sunset, "format": "YUYV", "afbc": True}, {}, {}),
                               ({**sunset, "format": "X0L2"}, {}, {}), ({**sunset, "format": "YU08"}, {}, {}),
                               (None, {"format": "AR24", "w": 40, "h": 30}, {"alpha_mode": "PIXEL | PREMULT"})]:
            crcs = [self.report("render", self.write("s.json", {"mode": "720p60", "display": {"ctm": [.3, .6, .1] * 3}, **body}), "--no-images")["posts"][0]["crc"]
                    for body in ({"planes": [{"plane": "VIDEO1", "fb": {"fd": fd, **fb}}]}, post(fd, config, **fb))]
            self.assertEqual(*crcs)

    def test_what_an_ioctl_could_carry_is_rejected_by_the_driver(self):
        for keys, expected in [({"alpha": 65536}, ("EINVAL", "property-value", "planes[0].alpha")),
                               ({"blend": 3}, ("EINVAL", "property-value", "planes[0].blend")),
                               ({"rotation": "reflect-x"}, ("EINVAL", "property-value", "planes[0].rotation")),
                               ({"src": [-1, 0, 4, 4]}, ("EINVAL", "property-value", "planes[0].src[0]")),
                               ({"crtc": [0, 0, 1 << 31, 4]}, ("EINVAL", "property-value", "planes[0].crtc[2]")),
                               ({"src": [0, 0, 16.001, 8]}, ("ENOSPC", "src-outside", "planes[0].src[2]")),
                               ({"src": [0, 0, 0, 8], "crtc": [0, 0, 8, 8]}, ("EINVAL", "src-empty", "planes[0].src[2]")),
                               ({"plane": 1, "color_range": "full"}, ("ENOENT", "property-unknown", "planes[0].color_range")),
                               ({"fb": {"format": "MXYV"}}, ("EINVAL", "fb-format", "planes[0].fb.format")),
                               ({"fb": {"format": "0x12345678"}}, ("EINVAL", "fb-format", "planes[0].fb.format")),
                               ({"fb": {"w": 40000}}, ("EINVAL", "fb-size", "planes[0].fb.w")),
                               ({"fb": {"pitch": 32}}, ("EINVAL", "pitch-short", "planes[0].fb.pitch[0]")),
                               ({"fb": {"pitch": [64, 64]}}, ("EINVAL", "fb-slots", "planes[0].fb")),
                               ({"fb": {"modifier": "INTEL_X_TILED"}}, ("EINVAL", "fb-modifier", "planes[0].fb.modifier"))]:
            self.assertEqual(self.rejection(plane(**keys)), expected)
        self.assertEqual(self.rejection(writeback={"format": "AR24"}), ("EINVAL", "output-format", "writeback.format"))
        self.assertEqual(self.rejection(ctm=[4] + [0] * 8), ("EINVAL", "ctm-range", "ctm"))
        self.assertEqual(self.rejection(gamma_lut=[0, 65535]), ("EINVAL", "gamma-lut", "gamma_lut"))

    def test_scene_errors(self):
        self.assertIn("planes[1].plane: plane 0 is listed twice", self.error({"planes": [plane(), plane()]}))
        self.assertIn("DP500 has no such plane", self.error({"device": "DP500", "planes": [plane(plane=3)]}))
        self.assertIn("posts[1].adf_buffers: this key is for an ADF post", self.error({"posts": [{"planes": []}, post()]}))
        self.assertIn('did you mean "rotate-270"', self.error({"planes": [plane(rotation="ROT_90")]}))
        self.assertIn("did you mean 32768?", self.error({"planes": [plane(alpha=0.5)]}))
        self.assertIn("in quotes", self.error({"planes": [plane(fb={"modifier": 0x0800000000000051})]}))

    def test_names_mean_drms_codes_and_a_tiled_pitch_is_by_pixel_rows(self):
        self.play(plane(fb={"format": "XYUV"}))
        self.write("tiles.raw", struct.pack("<Q", 64 | 512 << 10 | 64 << 20 | 940 << 32 | 512 << 42 | 940 << 52) * 32)
        self.play(plane({"raw": "tiles.raw"}, {"format": "X0L2", "pitch": 32}))
        self.assertEqual([pixel(self.dir / "s.png", 15, y) for y in (6, 7)], ["#000000", "#ffffff"])

    def test_gamma_and_matrix_in_each_form(self):
        grey = plane({"color": "#404040"})
        self.write("half.lut", b"".join(struct.pack("<4H", *[8 * i] * 3, 0) for i in range(4096)))
        swap = ["0x0", 0, 1, 0, "0x100000000", 0, 1, 0, 0]
        for keys, expected in [({"display": {"gamma": 2}}, "#808080"), ({"gamma_lut": 2}, "#808080"),
                               ({"display": {"gamma": 2}, "gamma_lut": False}, "#404040"),
                               ({"gamma_lut": {"raw": "half.lut"}}, "#202020"),
                               ({"gamma_lut": [min(32 * i, 65535) for i in range(4096)]}, "#808080")]:
            self.play(grey, **keys)
            self.assertEqual(pixel(self.dir / "s.png", 0, 0), expected, keys)
        self.play(plane({"color": "#102030"}), ctm=swap)
        self.assertEqual(pixel(self.dir / "s.png", 0, 0), "#302010")
        self.sim("render", self.write("t.json", {"planes": [], "gamma_lut": {"raw": "half.lut"}}), "--trace", "half.lut", status=2)

    def test_write_back_feeds_a_later_commit_after_its_fence(self):
        posts = [{"planes": [plane({"color": "#ff8000"}, crtc=[-4, 0, 16, 8])], "writeback": {"fd": "copy"}},
                 {"planes": [{"plane": 1, "fb": {"fd": "copy"}, "rotation": "rotate-180", "in_fence_ms": 100}]}]
        path = self.write("s.json", {"mode": "32x16", "buffers": {"copy": {"format": "XB24"}}, "posts": posts})
        first, second = self.report("render", path, "-o", "s.png", "--probe", "31,15")["posts"]
        self.assertEqual((first["writeback"]["kind"], first["writeback"]["crc"]), ("composition", first["crc"]))
        self.assertGreaterEqual(second["timing"]["flip_ns"], 100e6)
        self.assertEqual([pixel(self.dir / "s.png", x, 15) for x in (19, 20)], ["#000000", "#ff8000"])
        self.assertEqual(second["probe"]["steps"][0]["source"], [0, 0])

    def test_listings_cover_both_drivers(self):
        dp500 = self.report("info", "DP500", "--driver", "kms")["products"][0]
        self.assertEqual([p["id"] for p in dp500["planes"]], [41, 42, 43])
        self.assertEqual(dp500["planes"][0]["formats"][-9:], "UYVY YUYV NV12 YUV420 XYUV8888 YUV420_8BIT VUY888 VUY101010 YUV420_10BIT".split())
        self.assertEqual([m["value"][-2:] for m in dp500["planes"][1]["modifiers"]], ["51", "11", "41", "01", "c1", "81", "00"])
        formats = {f["fourcc"]: f for f in self.report("formats", "--driver", "kms")["formats"]}
        self.assertEqual([m[-2:] for m in formats["BG16"]["modifiers"]], ["51", "11", "00"])
        self.assertEqual((formats["AR24"]["output"], formats["Y0L2"]["input"]), ([], []))
        self.assertNotIn("alpha-blend", [r["rule"] for r in self.report("explain")["rules"]])
        self.assertEqual([r["rule"] for r in self.report("explain", "ERANGE")["rules"]], ["fb-range", "crtc-range"])
        self.assertIn("CRTC_W", self.sim("explain", "rotation-memory", "--driver", "kms").stdout)
        self.sim("explain", "off-screen", "--driver", "kms", status=2)

    def test_imported_dumps_load(self):
        for dump in (ROOT / "tests/data/dumps").glob("drm-*"):
            text = self.sim("import", dump, "--driver", "kms").stdout
            self.assertIn("planes", text)
            result = self.report("render", self.write("s.json", text), "--no-images", status=None)
            self.assertEqual(len(result["posts"]), 1)

    def test_set_changes_any_setting_in_every_post(self):
        posts = [{"planes": [plane()]}, {"planes": [plane()], "memory": {"latency_ns": 5}}]
        path = self.write("s.json", {"device": "DP650", "mode": "32x16", "posts": posts})
        for post_ in self.report("render", path, "--no-images", "--set", "memory.latency_ns=1e8", "--set", "fifo_bytes=256")["posts"]:
            self.assertEqual((post_["timing"]["layers"][0]["fifo_bytes"], bool(post_["timing"]["underrun"])), (256, True))
        self.sim("check", path, "--set", "axi.burst_length=4", "--set", "product=DP500")
        self.assertIn("power of two from 8 to 64", self.sim("check", path, "--set", "burst_length=4", status=2).stderr)
        self.assertIn("did you mean bandwidth_mbps", self.sim("test", path, "--set", "bandwidth=4", status=2).stderr)


if __name__ == "__main__":
    unittest.main()
