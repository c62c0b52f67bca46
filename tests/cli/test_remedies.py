"""Tests the underrun remedies that --headroom proposes. Independent Python code applies each remedy, and the scene
is rendered again.
"""
import copy
import random
import re
import unittest

from support import Case, scene

W, H = 640, 480
# A scanline of 640x480@60 lasts 800 pixel clocks at 25.175 MHz.
LINE_MBPS = W * 25.175 / 800


def applied(original, changes):
    result = copy.deepcopy(original)
    for path, value in changes.items():
        *steps, last = [int(word) if word.isdigit() else word for word in re.findall(r"\w+", path)]
        parent = result
        for step in steps:
            parent = parent[step] if isinstance(step, int) else parent.setdefault(step, {})
        if value is None:
            del parent[last]
        else:
            parent[last] = value
    return result


def adf(*entries, **config):
    return {"adf_buffers": [{"overlay_engine": engine, **entry} for engine, entry in enumerate(entries)],
            "malidp_buffers": [{"adf_buffer_index": i, "alpha_mode": "PIXEL" if entry.get("format", "").startswith("A") else "NONE", **config}
                               for i, entry in enumerate(entries)]}


def kms(*fbs):
    return {"planes": [{"plane": plane, "fb": fb} for plane, fb in enumerate(fbs)]}


def card(name, w=W, h=H):
    return {"format": name, "w": w, "h": h}


class Remedies(Case):
    def check_remedies(self, content, post=0):
        """Checks that each remedy for a post fixes its underrun, and returns the original post's timing."""
        timing = self.report("render", self.write("s.json", content), "--no-images", "--headroom")["posts"][post]["timing"]
        self.assertTrue(timing["underrun"] or timing["overrun"])
        for remedy in timing["remedies"]:
            fixed = self.report("render", self.write("fixed.json", applied(content, remedy["set"])), "--no-images", status=None)
            self.assertTrue(fixed["posts"][post]["accepted"], remedy)
            self.assertEqual([fixed["posts"][post]["timing"][key] for key in ("underrun", "overrun")], [None, None], remedy)
        self.texts = "\n".join(remedy["text"] for remedy in timing["remedies"])
        return timing

    def test_each_kind_for_each_driver(self):
        for make in adf, kms:
            with self.subTest(make.__name__):
                self.check_remedies(scene(make(card("XRGB8888"), card("ARGB8888")), mode="640x480@60", memory={"bandwidth_mbps": 140}))
                for words in "Raise memory.bandwidth_mbps from 140", "as AFBC in", "as RGB888", "Leave GRAPHICS1 (testcard) to the GPU":
                    self.assertIn(words, self.texts)

    def test_every_short_limit_is_named_with_what_it_needs(self):
        timing = self.check_remedies(scene(adf(card("XRGB8888")), mode="640x480@60", memory={"bandwidth_mbps": 40}, device={"aclk_khz": 6000}))
        needs = {limit["key"]: limit["needs"] for limit in timing["short_limits"]}
        self.assertEqual(needs.keys(), {"memory.bandwidth_mbps", "device.aclk_khz"})
        self.assertAlmostEqual(needs["memory.bandwidth_mbps"] / (4 * LINE_MBPS), 1, delta=0.03)
        self.assertAlmostEqual(needs["device.aclk_khz"] * 8 / 1000 / (4 * LINE_MBPS), 1, delta=0.03)
        self.assertIn({"memory.bandwidth_mbps", "device.aclk_khz"}, [remedy["set"].keys() for remedy in timing["remedies"]])

    def test_latency_is_met_with_longer_or_more_bursts(self):
        timing = self.check_remedies(scene(adf(card("XRGB8888")), mode="640x480@60", memory={"latency_ns": 9000}, device={"axi": {"outstanding": 4}}))
        self.assertEqual([limit["key"] for limit in timing["short_limits"]], ["memory.latency_ns"])
        self.assertIn("burst_length from 16 to 32", self.texts)
        # To sustain 80 MB/s with a latency of 9 us, 5.7 bursts of 128 bytes must be in flight.
        self.assertIn("outstanding from 4 to 6", self.texts)

    def test_a_posts_own_memory_is_changed_there(self):
        good = adf(card("XRGB8888"))
        timing = self.check_remedies(scene(good, {**good, "memory": {"bandwidth_mbps": 70}}, mode="640x480@60"), post=1)
        self.assertIn(["posts[1].memory.bandwidth_mbps"], [list(remedy["set"]) for remedy in timing["remedies"]])
        self.assertEqual(self.report("render", "s.json", "--no-images", "--headroom")["posts"][0]["timing"]["remedies"], [])

    def test_named_raw_and_png_buffers_and_given_flags(self):
        self.write("frame.raw", bytes(4 * W * H))
        buffers = {"raw": {"raw": "frame.raw"}, "film": {"png": "film.png"}, "plain": {"color": "#123456"}}
        first = adf({"fd": "plain", **card("XBGR8888")})
        self.sim("render", self.write("card.json", scene(adf(card("XRGB8888")), mode="640x480@60")), "-o", "film.png")
        for entry in {"fd": "raw", "pitch": 4 * W, **card("XBGR8888")}, {"fd": "film"}, {"fd": "plain"}:
            for post in adf(entry, flags="BUFFER_INPUT"), adf(entry, flags=["BUFFER_INPUT"]):
                with self.subTest(post):
                    self.check_remedies(scene(first, {**post, "memory": {"bandwidth_mbps": 70}}, mode="640x480@60", buffers=buffers), post=1)
                    self.assertIn("as AFBC", self.texts)

    def test_a_repeated_post_of_video_is_changed_in_its_own_item(self):
        self.write("film.y4m", b"YUV4MPEG2 W640 H480 F30:1 C444\n" + (b"FRAME\n" + bytes(3 * W * H)) * 2)
        film = {"fd": {"y4m": "film.y4m", "format": "XBGR8888"}, "frame": {"from": 0, "to": 1}}
        for make in adf, kms:
            fading = {**make(film), "repeat": 2, "memory": {"bandwidth_mbps": {"from": 200, "to": 70}}}
            timing = self.check_remedies(scene({**make(card("RGB565")), "repeat": 3}, fading, mode="640x480@60"), post=4)
            self.assertEqual({path[:9] for remedy in timing["remedies"] for path in remedy["set"]}, {"posts[1]."})
            self.assertIn("as AFBC", self.texts)

    def test_a_scene_of_one_post_and_the_summary(self):
        self.check_remedies({**kms(card("XRGB8888")), "mode": "640x480@60", "memory": {"bandwidth_mbps": 70}})
        text = self.sim("render", "s.json", "--no-images", "--headroom", "--quiet").stdout
        self.assertIn("  short      the memory is too slow", text)
        self.assertIn("set planes[0].fb.format to", text)
        self.assertEqual(text.count("  remedy "), len(self.texts.splitlines()))

    def test_seeded_scenes_all_get_a_remedy_that_works(self):
        rng = random.Random(16)
        for _ in range(12):
            layers = [card(rng.choice(["ARGB8888", "RGB565", "ABGR2101010"] + ["NV12", "YUYV"] * (i == 0)), rng.randrange(400, W, 8), rng.randrange(200, H, 2))
                      for i in range(rng.randint(1, 3))]
            memory = rng.choice([{"bandwidth_mbps": 10}, {"latency_ns": 200000}, {"stall": {"every_us": 4000, "for_us": 3000}}])
            content = scene(rng.choice([adf, kms])(*layers), mode="640x480@60", memory=memory,
                            device={"product": rng.choice(["DP550", "DP650"]), "aclk_khz": rng.choice([1000, 600000])})
            with self.subTest(content):
                self.assertTrue(self.check_remedies(content)["remedies"])


if __name__ == "__main__":
    unittest.main()
