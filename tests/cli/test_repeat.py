"""Tests that each shorthand of the scene format, such as `repeat`, gives the same results as the scene written out
in full.
"""
import json
import math
import random
import subprocess
import sys
import unittest
from fractions import Fraction

from support import PROGRAM, SCENES, Case, post, rgb_bytes, scene

SUNSET = str(SCENES / "art/sunset.png")
FRACTIONAL = {"at_ms", "acquire_fence_ms", "in_fence_ms", "src", "ctm", "memory", "afbc_ratio"}


def run(a, b):
    return {"from": a, "to": b}


def resolve(value, i, n, whole=True):
    if isinstance(value, list):
        return [resolve(item, i, n, whole) for item in value]
    if not isinstance(value, dict):
        return value
    if "from" not in value:
        return {key: resolve(item, i, n, whole and key not in FRACTIONAL and not (key == "gamma_lut" and isinstance(item, dict)))
                for key, item in value.items() if key != "repeat"}
    exact = Fraction(value["from"]) + (Fraction(value["to"]) - Fraction(value["from"])) * Fraction(i, max(n - 1, 1))
    return int(math.copysign(math.floor(abs(exact) + Fraction(1, 2)), exact)) if whole else float(exact)


def written_out(short):
    return {**short, "posts": [resolve(p, i, p.get("repeat", 1)) for p in short["posts"] for i in range(p.get("repeat", 1))]}


def card(config=None, **entry):
    return post(None, config, **{"format": "XRGB8888", "w": 16, "h": 8, **entry})


class Shorthand(Case):
    def same(self, short, full=None, options=(), status=0):
        """Checks that a shorthand scene and its expansion give the same reports and files, and returns the posts.

        Both scenes are saved under one file name, because a report may include that name.
        """
        results = []
        for each in (full or written_out(short), short):
            self.write("s.json", each)
            results.append([self.report("render", "s.json", "-o", "out", *options, status=status),
                            self.report("check", "s.json", *options, status=None),
                            {name: (self.dir / "out" / name).read_bytes() for name in self.files("out")}])
        self.assertEqual(*results)
        return results[1][0]["posts"]

    def error(self, content):
        return self.sim("check", self.write("s.json", content), status=2).stderr


class Repeat(Shorthand):
    def test_values_are_linear_with_both_ends_and_rounded(self):
        for n, a, b, lefts in [(5, 0, 10, [0, 3, 5, 8, 10]), (3, 9, 4, [9, 7, 4]), (1, 6, 12, [6]), (2, "0x2", 3.4, [2, 3])]:
            white = post({"color": "#ffffff"}, {"display_left": run(a, b)}, format="XRGB8888", w=16, h=8)
            self.sim("render", self.write("s.json", {"mode": "32x16", "repeat": n, **white}), "-o", f"out{n}")
            frames = [self.dir / f"out{n}" / name for name in self.files(f"out{n}") if name.endswith(".png")]
            self.assertEqual([rgb_bytes(frame).index(255) // 3 for frame in frames], lefts)

    def test_any_number_of_an_adf_post(self):
        self.write("frames.raw", random.Random(1).randbytes(5 * 16 * 8 * 4))
        moving = {
            "name": "moving", "repeat": 5, "at_ms": run(40.5, 240.5),
            "memory": {"bandwidth_mbps": run(900.5, 100.5), "latency_ns": run(0, 1001), "afbc_ratio": run(0.5, 1),
                       "stall": {"every_us": run(100, 201), "for_us": run(0.5, 2.5)}},
            "adf_buffers": [
                {"overlay_engine": 0, "fd": "hills", "crop": [run(0, 99), run(70, 31), run(40, 64), 32], "acquire_fence_ms": run(0, 301)},
                {"overlay_engine": 1, "fd": {"pattern": "noise", "variant": run(0, 2), "format": "XRGB8888", "w": run(8, 30), "h": 8}},
                {"overlay_engine": "VIDEO2", "fd": "frames", "frame": run(4, 0)},
                {"overlay_engine": "SMART1", "format": "ARGB8888", "w": run(4, 12), "h": 4, "pitch": [run(64, 320)]}],
            "malidp_buffers": [
                {"adf_buffer_index": 0}, {"adf_buffer_index": 1, "alpha_mode": "LAYER", "layer_alpha": run(255, 0)},
                {"adf_buffer_index": 2, "display_left": run(30, 3), "display_top": run(0, 4)}, {"adf_buffer_index": 3, "display_top": run(0, 9)}]}
        buffers = {"hills": {"png": SUNSET}, "frames": {"raw": "frames.raw", "format": "XRGB8888", "w": 16, "h": 8}}
        short = scene(card(), moving, {**card(), "repeat": 2}, moving, card(), mode="64x32", buffers=buffers)
        self.assertEqual(len({p["crc"] for p in self.same(short)}), 6)
        self.same(short, options=("--set", "latency_ns=77", "--set", "bandwidth_mbps=500"))

    def test_any_number_of_a_commit(self):
        fading = {"repeat": 5, "gamma_lut": run(1, 2), "ctm": [run(1, 0.5), 0, 0, 0, 1, 0, 0, 0, 1], "writeback": {}, "planes": [
            {"plane": 0, "fb": {"fd": {"png": SUNSET}}, "src": [run(0, 9), run(100.5, 90.5), 64, run(32, 30)], "in_fence_ms": run(0, 99)},
            {"plane": 1, "fb": {"format": "XRGB8888", "w": run(16, 32), "h": 16}, "crtc": [run(-5, 5), 0, run(16, 32), 16], "alpha": run(65535, 1)}]}
        steady = {**fading, "ctm": [0, 1, 0, 1, 0, 0, 0, 0, 1]}
        del steady["gamma_lut"]
        posts = self.same(scene(fading, steady, mode="64x32", display={"gamma": "srgb"}))
        self.assertEqual(len({p["crc"] for p in posts}), 10)

    def test_some_repetitions_may_be_rejected(self):
        posts = self.same(scene({**card({"display_left": run(0, 32)}), "repeat": 5}), status=1)
        self.assertEqual([p["accepted"] for p in posts], [True, True, True, False, False])

    def test_named_write_back_lasts_and_unnamed_is_fresh(self):
        def loop(output):
            return {"repeat": 4, "adf_buffers": [
                {"overlay_engine": 0, "fd": "loop", "crop": [0, 0, 24, 16]}, card()["adf_buffers"][0] | {"overlay_engine": 1, "w": 8},
                {"overlay_engine": 0, **output}], "malidp_buffers": [
                {"adf_buffer_index": 0, "adf_intf_id": "BOTH", "display_left": 8}, {"adf_buffer_index": 1, "adf_intf_id": "BOTH"},
                {"adf_buffer_index": 2, "flags": "BUFFER_OUTPUT"}]}
        shape = {"format": "XRGB8888", "w": 32, "h": 16}
        posts = self.same(scene(loop({"fd": "loop"}), loop({**shape, "pitch": run(128, 512)}), loop(shape), buffers={"loop": shape}))
        self.assertEqual(len({p["crc"] for p in posts[:4]}), 4)

    def test_expect_has_ranges_too(self):
        def moving(x):
            white = post({"color": "#ffffff"}, {"display_left": run(0, 16)}, format="XRGB8888", w=4, h=8)
            return self.write("s.json", scene({**white, "repeat": 3, "expect": {"pixels": [{"x": x, "y": 0, "color": "#ffffff"}]}}))
        self.sim("test", moving(run(3, 19)))
        failures = self.report("test", moving(run(3, 20)), status=1)["scenes"][0]["failures"]
        self.assertEqual([failure["post"] for failure in failures], [1, 2])

    def test_examples(self):
        for name in ("pan", "set-top-box"):
            text = (SCENES / f"{name}.json").read_text().replace('"art/', f'"{SCENES}/art/')
            self.same(json.loads(text))

    def test_a_later_error_is_found_at_load_and_says_where(self):
        nv12 = {**post({"png": SUNSET, "format": "NV12"}, crop=[run(0, 9), 0, 16, 8]), "repeat": 5}
        self.assertRegex(self.error(scene({**card(), "repeat": 3}, nv12)),
                         r"s.json: posts\[1\].adf_buffers\[0\].crop: no offset reaches 5,0.*repetition 2 of 5, .* post 5\)")
        self.assertRegex(self.error(scene({**card({"layer_alpha": run(0, 256)}), "repeat": 257})),
                         r"malidp_buffers\[0\].layer_alpha: 256 is outside.*repetition 256 of 257")
        self.assertRegex(self.error({**card(), "repeat": 3, "memory": {"bandwidth_mbps": run(10, -10)}}),
                         r"s.json: memory.bandwidth_mbps: .*repetition 1 of 3")

    def test_an_ignored_fade_is_noted_once_and_an_alpha_left_at_zero_never(self):
        for alpha, n in [(run(255, 0), 1), (0, 0)]:
            self.write("s.json", scene({**card({"layer_alpha": alpha, "alpha_mode": "NONE"}), "repeat": 9}))
            self.assertEqual([note["where"] for note in self.report("check", "s.json")["notes"]],
                             ["posts[0].malidp_buffers[0].layer_alpha"] * n)

    def test_mistakes(self):
        for content, words in [
            (scene(card(w=run(1, 2))), 'posts[0].adf_buffers[0].w: a range needs a "repeat"'),
            (scene({**card(w={"from": 1}), "repeat": 2}), 'w: "to" is missing'),
            (scene({**card(w={"from": 1, "to": 2, "step": 1}), "repeat": 2}), 'unknown key "step"'),
            (scene({**card(w=run(1, run(2, 3))), "repeat": 2}), "w.to: expected a number"),
            (scene({**card(), "repeat": 0}), "repeat must be at least 1"),
            (scene({**card(), "repeat": 1.5}), "repeat: expected a whole number"),
            (scene(card(), {**card(), "repeat": 100000}), "posts[1].repeat: this makes 100001 posts"),
            (scene({**card(), "repeat": 100000}, card()), "posts[1]: this makes 100001 posts"),
            (scene(card(), repeat=2), '"repeat" belongs in one of them'),
            (scene({**post("a"), "repeat": 2}, buffers={"a": {"frame": run(0, 1)}}), "buffers.a.frame: a range belongs in a post"),
        ]:
            self.assertIn(words, self.error(content))

    def test_repetitions_take_no_memory(self):
        def peak_kb(n):
            noise = post({"pattern": "noise", "variant": run(0, n)}, format="XRGB8888", w=16, h=8)
            self.write("s.json", scene({**noise, "repeat": n}))
            script = ("import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL);"
                      "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)")
            return int(subprocess.check_output([sys.executable, "-c", script, PROGRAM, "check", "s.json"], cwd=self.dir))
        with open(PROGRAM, "rb") as program:
            if b"__asan_init" in program.read():
                self.skipTest("the sanitizer holds on to freed memory")
        self.assertLess(peak_kb(50000), peak_kb(10) + 2000)


class Both(Shorthand):
    def check(self, output, configs, memory_rects, kind):
        entries = [{"overlay_engine": i, "format": "XRGB8888", "w": 40, "h": 20} for i in range(len(configs))]
        entries.append({"overlay_engine": 0, "format": "XRGB8888", "w": output[0], "h": output[1]})
        configs = [{"adf_buffer_index": i, **c} for i, c in enumerate([*configs, {"flags": "BUFFER_OUTPUT"}])]
        plain = [{**c, "adf_intf_id": "PRIMARY"} if "adf_intf_id" in c else c for c in configs]
        keys = ("display_left", "display_top", "display_width", "display_height")
        plain += [{**c, "adf_intf_id": "MEMORY", **dict(zip(keys, rect))} for c, rect in zip(configs, memory_rects)]
        posts = self.same(*(scene({"adf_buffers": entries, "malidp_buffers": c}, mode="120x60") for c in (configs, plain)))
        self.assertEqual(posts[0]["writeback"]["kind"], kind)

    def test_write_back_copies_are_scaled_as_the_output_needs(self):
        first = {"adf_intf_id": "BOTH", "display_left": 7, "display_top": 5, "alpha_mode": "LAYER", "layer_alpha": 99}
        turned = {"adf_intf_id": "both", "display_left": 91, "display_top": 11, "transform": "R90"}
        self.check((120, 60), [first, turned], [(7, 5, 40, 20), (91, 11, 40, 20)], "composition")
        self.check((80, 30), [first, turned], [(4, 2, 26, 10), (60, 5, 20, 13)], "scaled-composition")
        self.check((60, 30), [first], [(3, 2, 20, 10)], "scaled-composition")
        self.check((32, 16), [first, {"display_left": 60}], [(0, 0, 32, 16)], "layer")

    def test_mistakes(self):
        self.assertIn("BOTH is for the inputs", self.error(scene(card({"adf_intf_id": "BOTH", "flags": "BUFFER_OUTPUT"}))))
        self.assertIn("writeback-no-output", self.sim("check", self.write("s.json", scene(card({"adf_intf_id": "BOTH"}))), status=1).stdout)


class AfbcCrop(Shorthand):
    FD = {"png": SUNSET, "format": "BGR888", "afbc": True}

    def test_it_is_the_four_crops_and_shows_what_a_linear_crop_does(self):
        crops = {"afbc_crop_l": 101, "afbc_crop_r": 480 - 133, "afbc_crop_t": 150, "afbc_crop_b": 272 - 166}
        crc = self.same(scene(post(self.FD, crop=[101, 150, 32, 16])), scene(post(self.FD, crops, w=32, h=16)))[0]["crc"]
        commit = {"planes": [{"plane": 0, "fb": {"fd": self.FD}, "src": [101, 150, 32, 16]}]}
        for other in (post({"png": SUNSET, "format": "XRGB8888"}, crop=[101, 150, 32, 16]), commit):
            self.assertEqual(self.report("render", self.write("s.json", scene(other)))["posts"][0]["crc"], crc)

    def test_raw_and_generated_buffers(self):
        self.sim("convert", SUNSET, "a.raw", "--format", "BGR888", "--modifier", "AFBC|YTR")
        shape, flags, crop = {"format": "BGR888", "w": 480, "h": 270}, {"flags": "BUFFER_INPUT | AFBC"}, [101, 150, 32, 16]
        posts = [post(self.FD, crop=crop), post({"raw": "a.raw", "afbc": True, **shape}, crop=crop),
                 post({"raw": "a.raw", **shape}, flags, crop=crop), post({"raw": "a.raw"}, flags, crop=crop, **shape)]
        self.assertEqual(len({p["crc"] for p in self.report("render", self.write("s.json", scene(*posts)))["posts"]}), 1)
        shape["format"] = "ABGR8888"
        posts = [post(None, flags, crop=crop, **shape), post(None, crop=crop, **shape)]
        self.assertEqual(len({p["crc"] for p in self.report("render", self.write("s.json", scene(*posts)))["posts"]}), 1)

    def test_mistakes(self):
        self.assertIn("leaves the buffer, which is 480x270", self.error(scene(post(self.FD, crop=[0, 256, 32, 16]))))
        self.assertIn("give one or the other", self.error(scene(post(self.FD, {"afbc_crop_l": 1}, crop=[0, 0, 32, 16]))))


if __name__ == "__main__":
    unittest.main()
