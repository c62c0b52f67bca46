"""End-to-end tests of `malidp-sim test`: goldens, `expect`s, suites and reports."""
import base64
import re
import unittest
import xml.etree.ElementTree as xml

from support import Case, make_png, pixel, png_size, scene, solid
from test_render import REJECTED, WRITTEN

RED = solid("#ff0000")


class Goldens(Case):
    def test_nothing_to_compare_against_fails_and_says_what_to_do(self):
        (self.dir / "suite").mkdir()
        self.assertIn("--update", self.sim("test", "suite", status=1).stderr)
        self.write("suite/a.json", scene(RED))
        self.assertIn("--update", self.sim("test", "suite", status=1).stdout)

    def test_update_writes_changes_and_removes_and_says_so(self):
        self.write("a.json", scene(RED, WRITTEN, RED))
        self.sim("test", "--update", ".")
        self.assertEqual(self.files("a.golden"), ["0000.png", "0001.png", "0001.writeback.png", "0002.png", "verdicts.json"])
        self.sim("test", ".")
        self.assertEqual(self.report("test", "--update", ".")["scenes"][0]["changes"], [])

        self.write("a.golden/notes.txt", "mine")
        source = (self.dir / self.write("a.json", scene(solid("#fe0000"), REJECTED))).read_bytes()
        said = self.sim("test", "--update", ".").stdout
        for words in ("changed ./a.golden/0000.png: 128 pixels, by up to 1", "is now rejected with ENOSPC [off-screen]",
                      "removed ./a.golden/0001.writeback.png", "removed ./a.golden/0002.png"):
            self.assertIn(words, said)
        self.assertEqual(self.files(), ["a.golden/0000.png", "a.golden/notes.txt", "a.golden/verdicts.json", "a.json"])
        self.assertEqual((self.dir / "a.json").read_bytes(), source)
        self.sim("test", ".")

    def test_two_scenes_never_share_goldens_and_our_own_output_is_no_scene(self):
        self.write("a.json", scene(solid("#ff0000")))
        self.sim("render", "a.json", "--trace", "out/trace.json")
        self.sim("test", "--update", ".")
        self.write("a.jsonc", scene(solid("#00ff00")))
        done = self.sim("test", "--update", ".", status=2)
        self.assertIn("would share its goldens", done.stdout + done.stderr)
        self.sim("test", "a.json")

    def test_update_does_not_write_through_links(self):
        self.write("suite/a.json", scene(RED))
        self.write("elsewhere/0000.png", "mine")
        (self.dir / "suite/a.golden").symlink_to("../elsewhere")
        self.assertIn("link", self.sim("test", "--update", "suite", status=2).stdout)
        (self.dir / "suite/a.golden").unlink()
        (self.dir / "suite/a.golden").mkdir()
        (self.dir / "suite/a.golden/0000.png").symlink_to("../../elsewhere/0000.png")
        self.sim("test", "--update", "suite")
        self.assertEqual((self.files("elsewhere"), (self.dir / "elsewhere/0000.png").read_text()), (["0000.png"], "mine"))

    def test_a_mismatch_gives_count_size_box_layers_and_pictures(self):
        self.write("a.json", scene(solid("#ff0000", display_left=4, display_top=2)))
        self.sim("test", "--update", "a.json")
        self.write("a.json", scene(solid("#fa0000", display_left=4, display_top=2)))
        failure = self.report("test", "a.json", status=1)["scenes"][0]["failures"][0]
        self.assertEqual((failure["differing_pixels"], failure["largest_difference"], failure["box"]), (128, 5, [4, 2, 16, 8]))
        self.assertIn("VIDEO1", failure["message"])
        self.assertEqual([pixel(self.dir / failure[key], 4, 2) for key in ("actual", "expected", "diff")], ["#fa0000", "#ff0000", "#ffbd00"])
        self.sim("test", "a.json", "--tolerance", 4, status=1)
        self.sim("test", "a.json", "--tolerance", 5)

    def test_every_other_kind_of_change_fails(self):
        padded = {**WRITTEN, "adf_buffers": [WRITTEN["adf_buffers"][0], {**WRITTEN["adf_buffers"][1], "pitch": 80}]}
        self.write("a.json", scene(RED, WRITTEN))
        self.sim("test", "--update", "a.json")
        for posts, words in [((RED,), "has 1 posts"), ((RED, WRITTEN, RED), "has 3 posts"), ((REJECTED, WRITTEN), "now it is rejected"),
                             ((RED, solid("#336699")), "writing back"), ((RED, padded), "bytes differ")]:
            self.write("a.json", scene(*posts))
            self.assertIn(words, self.sim("test", "a.json", status=1).stdout)
        self.write("a.json", scene(RED, WRITTEN, mode="32x18"))
        self.assertIn("is 32x18, but", self.sim("test", "a.json", status=1).stdout)
        (self.dir / "a.golden/0000.png").unlink()
        self.assertIn("0000.png is missing", self.sim("test", "a.json", status=1).stdout)


class CloseUps(Case):
    def close_up(self, *marks):
        """Returns what the HTML report says of its close-up, for a black frame whose golden has (x, y, grey) marks."""
        greys = {(x, y): grey for x, y, grey in marks}
        self.write("e.png", make_png(256, 144, 8, 0, lambda x, y, c: greys.get((x, y), 0)))
        self.write("a.json", scene({**solid("#000000"), "expect": {"image": "e.png"}}, mode="256x144"))
        page = self.sim("test", "a.json", "--html", "-", status=1).stdout
        pictures = [self.dir / self.write(f"{i}.png", base64.b64decode(text)) for i, text in enumerate(re.findall('base64,([^"]*)', page))]
        w, h, left, top = map(int, re.search(r"Zoomed in on (\d+)x(\d+)\+(\d+)\+(\d+)", page).groups())
        self.assertEqual([png_size(picture) for picture in pictures], [(256, 144)] * 3 + [(w, h)] * 3)
        self.assertEqual(page.count(f'<rect x="{left}" y="{top}" width="{w}" height="{h}"/>'), 3)
        self.assertLessEqual(w, 128)
        return page, [pixel(pictures[4], x - left, y - top) for x, y, _ in marks if 0 <= x - left < w and 0 <= y - top < h]

    def test_the_page_zooms_in_on_all_that_differs(self):
        for marks in [(0, 0, 0x11)], [(255, 143, 0x11)], [(100, 50, 0x11), (170, 61, 0x11)]:
            page, shown = self.close_up(*marks)
            self.assertEqual(shown, ["#111111"] * len(marks))
            self.assertIn("holds all that differs", page)

    def test_or_on_the_largest_difference_if_they_are_far_apart(self):
        page, shown = self.close_up((1, 1, 0x11), (200, 100, 0x99), (250, 140, 0x22))
        self.assertEqual(shown, ["#999999"])
        self.assertIn("around the largest difference", page)


class Expectations(Case):
    def test_each_key_passes_and_fails(self):
        self.write("screen.png", make_png(32, 16, 8, 2, lambda x, y, c: (0x33, 0x66, 0x99)[c] if x < 16 and y < 8 else 0))
        self.write("layer.png", make_png(16, 8, 8, 2, lambda x, y, c: (0x33, 0x66, 0x9a)[c]))
        crc = self.report("render", self.write("s.json", scene(WRITTEN)), "--no-images")["posts"][0]["crc"]
        for subject, good, bad in [
            (WRITTEN, {}, {"accepted": False}),
            (REJECTED, {"rule": "off-screen"}, {"rule": "pitch-align"}),
            (REJECTED, {"accepted": False}, {}),
            (WRITTEN, {"crc": crc.upper()}, {"crc": "12345678"}),
            (WRITTEN, {"image": "screen.png"}, {"image": "layer.png"}),
            (WRITTEN, {"writeback_image": "layer.png", "tolerance": 1}, {"writeback_image": "layer.png"}),
            (WRITTEN, {"pixels": [{"x": 15, "y": 7, "color": "#336699"}]}, {"pixels": [{"x": 16, "y": 7, "color": "#336699"}]}),
            (WRITTEN, {"writeback": "layer"}, {"writeback": "composition"}),
            (WRITTEN, {"underrun": False}, {"underrun": True}),
            (WRITTEN, {"max_read_bytes": 512}, {"max_read_bytes": 511}),
        ]:
            self.sim("test", self.write("s.json", scene({**subject, "expect": good})))
            self.sim("test", self.write("s.json", scene({**subject, "expect": bad})), status=1)

    def test_strict_fails_warnings_that_are_not_expected(self):
        dark = solid("#808080", flags="SRGB")
        self.sim("test", self.write("s.json", scene({**dark, "expect": {}})))
        self.sim("test", "s.json", "--strict", status=1)
        self.sim("test", "s.json", "--product", "DP500", status=1)
        self.sim("test", self.write("s.json", scene({**dark, "expect": {"rule": "srgb-no-gamma"}})), "--strict")


class Suites(Case):
    NAME = "<b>&\"'\x01]]> é"

    def setUp(self):
        super().setUp()
        for name in "z", "a", "deep/er/m", "c # SKIP":
            self.write(f"suite/{name}.json", scene({**RED, "name": self.NAME}))
        self.sim("test", "--update", "suite")
        self.write("suite/c # SKIP.json", scene({**solid("#00ff00"), "name": self.NAME}))
        self.write("suite/b.json", "{")

    def test_order_is_stable_and_a_broken_scene_stops_nothing(self):
        outputs = {self.sim("test", "suite", "-j", jobs, status=2).stdout for jobs in (1, 2, 8)}
        self.assertEqual(len(outputs), 1)
        self.assertEqual([line.split()[0] for line in outputs.pop().splitlines() if line[0] != " "], ["ok", "ERROR", "FAIL", "ok", "ok", "3"])

    def test_shards_cover_every_scene_once(self):
        shards = [self.report("test", "suite", "suite/a.json", "--shard", f"{i}/3", status=status)["scenes"] for i, status in ((1, 0), (2, 2), (3, 1))]
        self.assertEqual([len(shard) for shard in shards], [2, 2, 1])
        self.assertEqual(len({s["scene"] for shard in shards for s in shard}), 5)
        self.sim("test", "suite", "--shard", "0/3", status=2)

    def test_reports_keep_users_text_as_text(self):
        tap = self.sim("test", "suite", "--tap", "--junit", "r.xml", "--html", "r.html", status=2).stdout.splitlines()
        self.assertEqual([line for line in tap if line[0] != "#"], [
            "TAP version 13", "1..5", "ok 1 - suite/a.json", "not ok 2 - suite/b.json", "not ok 3 - suite/c \\x23 SKIP.json",
            "ok 4 - suite/deep/er/m.json", "ok 5 - suite/z.json"])

        suite = xml.parse(self.dir / "r.xml").find("testsuite")
        self.assertEqual([suite.get(key) for key in ("tests", "failures", "errors")], ["5", "1", "1"])
        self.assertIn(self.NAME.replace("\x01", "\\x01"), suite.find("testcase/failure").text)

        page = (self.dir / "r.html").read_text()
        self.assertNotIn("<b>", page)
        self.assertEqual(page.count('src="data:image/png;base64,iVBOR'), 3)
        self.assertEqual(page.count("src="), 3)


if __name__ == "__main__":
    unittest.main()
