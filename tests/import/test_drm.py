"""`import` on the kernel's state, its log and drm_info's reports, for both drivers."""
import json
import re
import textwrap
import unittest

from support import ROOT, Case

DUMPS = ROOT / "tests/data/dumps"
CRTC = 'crtc[50]: crtc-0\n\tactive=1\n\tmode: "1280x720": 60 74000 1280 1328 1360 1640 720 723 729 752 0x48 0x9\n'


def plane(n, size="640x480", at="+0+0", code="XR24", pitch=2560, z=0, more=""):
    number = int.from_bytes(code.encode(), "little")
    w, h = size.split("x")
    return (f"plane[{30 + n}]: plane-{n}\n\tcrtc=crtc-0\n\tfb={70 + n}\n\t\tformat={code} little-endian ({number:#x})\n"
            f"\t\tmodifier=0x0\n\t\tsize={size}\n\t\tlayers:\n\t\t\tpitch[0]={pitch}\n\t\t\toffset[0]=0\n"
            f"\tcrtc-pos={size}{at}\n\tsrc-pos={w}.000000x{h}.000000+0.000000+0.000000\n"
            f"\trotation=1\n\tnormalized-zpos={z}\n{more}")


def off(n):
    return f"plane[{30 + n}]: plane-{n}\n\tcrtc=(null)\n\tfb=0\n\tcrtc-pos=0x0+0+0\n"


def logged(text, prefix="[   12.345678] dpu 1000.display: [drm] "):
    return "".join(prefix + line + "\n" for line in text.splitlines())


class Dumps(Case):
    def load(self, text, *options):
        self.summary = self.report("import", self.write("d.txt", text), "-o", "s.json", *options)
        self.scene = json.loads((self.dir / "s.json").read_text())
        return self.scene

    def planes(self, text, *options):
        return [{key: value for key, value in item.items() if key != "_name"}
                for item in self.load(text, "--driver", "kms", *options)["planes"]]

    def numbers(self, text):
        return [item["plane"] for item in self.planes(text)]


class State(Dumps):
    def test_any_prefix_of_the_kernels_log_is_seen_through(self):
        plain = self.load(plane(0) + CRTC)
        for prefix in ("2024-05-06 07:08:09 [   12.345678] ", "2024-05-06T07:08:09.123Z [12.345678] d 1.d: [drm] ",
                       "[Mon May  6 07:08:09 2024] d 1.d: [drm] ", "2024-05-06T07:08:09,123456+02:00 [drm] ",
                       "May  6 07:08:09 board kernel: [   12.345678] [drm:print [drm]] ", "d 1.d: [drm] ",
                       "kern  :info  : [   12.345678] ", "<6>[   12.345678][  T321] d 1.d: [drm] ",
                       "[07:08:09.123] [   12.345678] ", "\033[32m[   12.345678] \033[0m\033[33md 1.d: \033[0m[drm] "):
            with self.subTest(prefix=prefix):
                self.assertEqual(self.load(logged(plane(0) + CRTC, prefix)), plain)

    def test_lines_may_be_wrapped_at_any_width(self):
        text = logged((plane(0, code="YUYV", more="color-encoding=ITU-R BT.709 YCbCr\n") + CRTC).replace("\t", ""))
        planes = self.planes(text)
        for width in range(58, 112):
            cut = [line[at:at + width] for line in text.splitlines() for at in range(0, len(line), width)]
            filled = [part for line in text.splitlines() for part in textwrap.wrap(line, width, break_on_hyphens=False)]
            for lines in cut, filled:
                with self.subTest(text="\n".join(lines)):
                    self.assertEqual(self.planes("\n".join(lines)), planes)
                    self.assertEqual((self.scene["mode"]["clock"], self.scene["mode"]["vtotal"]), (74000, 752))

    def test_later_commits_replace_the_planes_that_they_name(self):
        first = "checking 00ab\n" + plane(0) + plane(1, "64x64", "+5+5") + CRTC
        for later, places in ((plane(1, "64x64", "+9+9") + CRTC, [[0, 0], [9, 9]]), (off(1), [[0, 0]]),
                              (plane(1)[:40], [[0, 0], [5, 5]]), (off(0) + off(1), [[0, 0], [5, 5]])):
            for heading in "checking 00cd\n", "":
                self.assertEqual([item["crtc"][:2] for item in self.planes(logged(first + heading + later))], places)

    def test_a_plane_over_the_edge_does_not_widen_the_screen(self):
        scene = self.load(plane(0, "1280x720", pitch=5120) + plane(1, "64x64", "+1250+700", z=1))
        self.assertEqual(scene["mode"], "1280x720p60")
        self.assertEqual([scene["malidp_buffers"][1]["display_" + key] for key in ("width", "height")], [30, 20])
        self.load(plane(0) + plane(1, at="+640+0"))
        self.assertEqual(self.summary["size"], [1280, 480])

    def test_adf_doubles_a_tiled_pitch_and_lacks_bt2020(self):
        text = plane(0, code="X0L2", pitch=1536, more="\tcolor-encoding=ITU-R BT.2020 YCbCr\n")
        self.assertEqual(self.load(text)["buffers"]["plane-0"]["pitch"], [3072])
        self.assertRegex(self.summary["notes"][0]["message"], "BT.2020.*ADF driver lacks")
        [item] = self.planes(text)
        self.assertEqual((item["fb"]["pitch"], item["color_encoding"]), ([1536], "bt2020"))
        self.assertEqual(self.summary["notes"], [])

    def test_a_plane_that_is_cut_short_gets_a_note(self):
        self.load(plane(0) + plane(1)[:60])
        self.assertEqual(self.summary["notes"][0]["where"], "line 14")
        self.assertIn("plane-1 is left out", self.summary["notes"][0]["message"])

    def test_a_commit_keeps_the_dumps_values(self):
        video, shell, cursor = self.planes((DUMPS / "drm-state.txt").read_text().replace("+4.000000", "+4.333328"))
        self.assertEqual([video["plane"], shell["plane"], cursor["plane"]], [0, 1, 2])
        self.assertEqual(video["src"], [0, 4 + 21845 / 65536, 640, 360])
        self.assertEqual((video["color_encoding"], video["color_range"]), ("bt709", "full"))
        self.assertEqual((video["fb"]["offset"], [fd["pitch"] for fd in video["fb"]["fd"]]), ([0, 0], [768, 768]))
        self.assertEqual(shell["fb"], {"format": "ABGR8888", "modifier": "0x0800000000000051", "w": 1280, "h": 720,
                                       "pitch": [5120], "offset": [0]})
        self.assertEqual((cursor["crtc"], cursor["rotation"]), ([-8, 100, 32, 64], "rotate-90 | reflect-x"))

    def test_only_a_mali_dps_planes_keep_their_numbers(self):
        self.assertEqual(self.numbers(off(0) + plane(1) + off(2) + plane(3) + CRTC), [1, 3])
        self.assertEqual(self.numbers(logged(plane(2), "[ 1.000000] mali-dp 6f0.display: [drm] ")), [2])
        self.assertEqual(self.numbers(logged(plane(2))), [0])
        self.assertEqual(self.numbers(off(0) + plane(1) + off(2) + plane(3) + off(4)), [0, 1])
        self.assertEqual(self.numbers(off(0) + plane(1, z=1) + plane(2, z=0)), [0, 1])

    def test_more_planes_than_the_product_has_are_rejected(self):
        for text, product, words in (("".join(map(plane, range(5))), "DP550", "5 planes are on, but DP550 has only 4"),
                                     (off(0) + off(1) + off(2) + plane(3), "DP500", "plane-3 is on")):
            done = self.sim("import", self.write("d.txt", text), "--driver", "kms", "--product", product, status=2)
            self.assertIn(words, done.stderr)


def reported(exact):
    """The planes that both of our drm_info reports hold. Only JSON has the fractions."""
    return [
        {"plane": 1, "src": [0, 0, 64, 31.5 if exact else 31], "crtc": [-8, 100, 32, 64], "alpha": 65535,
         "fb": {"format": "ABGR8888", "modifier": "0x0800000000000051", "w": 64, "h": 32, "pitch": [256], "offset": [0]},
         "rotation": "rotate-90 | reflect-x", "blend": "Coverage"},
        {"plane": 2, "src": [0.25 if exact else 0, 4, 639, 360], "crtc": [0, 0, 1280, 720], "alpha": 32768,
         "fb": {"format": "NV12", "w": 640, "h": 368, "pitch": [768, 768], "offset": [0, 300032]},
         "blend": "None", "color_encoding": "bt2020", "color_range": "full"},
    ]


class DrmInfo(Dumps):
    TEXT = (DUMPS / "drm-info.txt").read_text(encoding="utf-8")
    JSON = json.dumps(json.loads((DUMPS / "drm-info-json.txt").read_text()), indent=2)

    def test_text_is_read_however_it_was_pasted(self):
        newer = re.sub(r"(?<=[1-9]\d)x(?=\d)|(?<=\d\d0)x", "\u00d7", self.TEXT).replace("(0x8", "(0x08")
        for text in (self.TEXT, newer, newer.encode().decode("cp437"), re.sub("[\u2500-\u257f]", "", self.TEXT),
                     re.sub(" +", " ", self.TEXT), logged(self.TEXT, "> "), self.TEXT + self.TEXT,
                     "".join(textwrap.fill(line, 80, break_on_hyphens=False) + "\n" for line in self.TEXT.splitlines())):
            with self.subTest(text=text):
                self.assertEqual(self.planes(text), reported(False))
                self.assertEqual((self.scene["mode"], self.scene["device"]["product"]), ("1280x720p50", "DP650"))

    def test_json_is_read_in_any_layout(self):
        data = json.loads(self.JSON)
        for text in (self.JSON, json.dumps(data), json.dumps(data, sort_keys=True, indent=1), self.JSON[:-40],
                     f"$ drm_info -j\n```json\n{self.JSON}\n```\nAny ideas?", json.dumps({"/dev/dri/card9": {}, **data}),
                     (DUMPS / "drm-info-json.txt").read_text()):
            self.assertEqual(self.planes(text), reported(True))
            self.assertEqual((self.scene["mode"], self.scene["device"]["product"]), ("1280x720p50", "DP650"))

    def test_a_part_is_enough(self):
        planes = json.loads(self.JSON)["/dev/dri/card0"]["planes"]
        headless = re.sub(r"Plane \d\n", "\n", self.TEXT)
        for text, exact in ((self.TEXT[self.TEXT.index("Plane 1\n"):], False), (json.dumps(planes[1:]), True),
                            (headless[headless.index('"FB_ID"'):], False),
                            (self.JSON[self.JSON.index('"id": 32'):], True)):
            with self.subTest(text=text):
                self.assertEqual(self.planes(text), [{**item, "plane": n} for n, item in enumerate(reported(exact))])

    def test_another_drivers_planes_are_stacked_by_zpos(self):
        text = self.TEXT.replace("Driver: mali-dp", "Driver: other").replace("[0, 3] = 1", "[0, 3] = 3")
        self.assertEqual([(item["plane"], item["fb"]["format"]) for item in self.planes(text)],
                         [(0, "NV12"), (1, "ABGR8888")])

    def test_adf_gets_the_planes_alpha(self):
        config = self.load(self.TEXT.replace("= 639", "= 640"))["malidp_buffers"][-1]
        self.assertEqual((config["alpha_mode"], config["layer_alpha"]), ("LAYER", 128))
        self.assertEqual(self.summary["lines_not_understood"], [])
        self.load(self.TEXT.replace("= 65535", "= 1000"))
        self.assertEqual(self.summary["layers"][0]["rule"], "alpha-ignored")


if __name__ == "__main__":
    unittest.main()
