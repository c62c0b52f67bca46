"""Tests the aids for finding a problem in a long scene: the summary line, de-duplicated diagnostics, --quiet and
--post.
"""
import unittest

from support import Case, pixel, png_size, scene, solid

GOOD, OFF_SCREEN = solid("#ff0000"), solid("#ff0000", display_left=30)
SLOW = {**GOOD, "memory": {"latency_ns": 1e8}}


def long_scene(**special):
    return scene(*(special.get(f"p{i}", GOOD) for i in range(40)))


class Summary(Case):
    def setUp(self):
        super().setUp()
        self.write("s.json", long_scene(p7=SLOW, p9=OFF_SCREEN, p20=SLOW, p21=SLOW, p30=OFF_SCREEN))

    def test_it_is_the_last_line(self):
        self.assertEqual(self.sim("render", "s.json", "--no-images", status=1).stdout.splitlines()[-1],
                         "40 posts: 2 rejected, 3 underrun; first at post 7")
        self.assertEqual(self.sim("check", "s.json", status=1).stdout.splitlines()[-1], "40 posts: 2 rejected; first at post 9")
        self.assertEqual(self.report("render", "s.json", "--no-images", status=1)["summary"],
                         {"posts": 40, "rejected": 2, "underruns": 3, "overruns": 0, "first_post": 7})

    def test_a_repeat_is_printed_once_and_its_posts_are_listed(self):
        text = self.sim("render", "s.json", "--no-images", status=1).stdout
        self.assertEqual(text.count("hint: set display_left"), 1)
        self.assertIn("post 30: rejected (ENOSPC)\n  the same error as in post 9\n", text)
        self.assertRegex(text, r"warning\[underrun\] at \S+ came 2 more times, in posts 20-21\n")
        self.assertRegex(text, r"error\[off-screen\] at \S+ came 1 more time, in post 30\n")

    def test_quiet_prints_only_problems(self):
        text = self.sim("render", "s.json", "--quiet", status=1).stdout
        self.assertEqual([line.split(":")[0] for line in text.splitlines() if line.startswith("post ")], ["post 7", "post 9"])
        self.write("good.json", long_scene())
        self.assertEqual(self.sim("render", "good.json", "-q").stdout, "40 posts: 0 rejected, 0 underrun\n")
        self.assertEqual(self.sim("check", "good.json", "good.json", "-q").stdout, "good.json: 40 posts: 0 rejected\n" * 2)

    def test_post_takes_a_range(self):
        self.sim("render", "s.json", "--post", "8-10", "-o", "a", status=1)
        self.assertEqual(self.files("a"), ["0008.png", "0010.png"])
        self.sim("render", "s.json", "--post", "38-", "-o", "b", status=1)
        self.assertEqual(self.files("b"), ["0038.png", "0039.png"])
        self.assertEqual([post["index"] for post in self.report("check", "s.json", "--post", "10-12")["posts"]], [10, 11, 12])
        for bad, words in ("5-2", "ends before"), ("3-40", "no post 40"), ("-", "whole numbers"), ("1-2-", "whole numbers"):
            self.assertIn(words, self.sim("render", "s.json", f"--post={bad}", status=2).stderr)

    def test_one_picture_is_the_last_accepted_of_the_range(self):
        self.write("t.json", scene(GOOD, solid("#00ff00"), OFF_SCREEN, GOOD))
        self.sim("render", "t.json", "--post", "0-2", "-o", "t.png", status=1)
        self.assertEqual(pixel(self.dir / "t.png", 0, 0), "#00ff00")

    def test_mode_overrides_the_scenes(self):
        self.assertEqual(self.sim("check", "s.json", "--mode", "64x16", "-q").stdout, "40 posts: 0 rejected\n")
        self.sim("render", "s.json", "--mode", "64x32", "-o", "t.png")
        self.assertEqual(png_size(self.dir / "t.png"), (64, 32))
        self.assertIn("--mode takes a standard timing", self.sim("check", "s.json", "--mode", "wide", status=2).stderr)



class Notes(Case):
    def test_a_failing_expect_is_noted_and_changes_nothing(self):
        self.write("s.json", scene(GOOD))
        self.sim("render", "s.json", "-o", "red.png")
        self.write("s.json", scene({**GOOD, "expect": {"image": "red.png", "underrun": False}},
                                   {**solid("#00ff00"), "expect": {"image": "red.png", "underrun": True}}))
        notes = [note["message"] for note in self.report("render", "s.json", "--no-images")["notes"] if note["where"] == "expect"]
        self.assertEqual(len(notes), 2)
        self.assertIn("post 1: expected an underrun", notes[0])
        self.assertIn("post 1: the frame differs from red.png in 128 pixels", notes[1])
        self.assertIn("expected an underrun", self.sim("render", "s.json", "--no-images", "-q").stdout)
        self.assertEqual(self.files(), ["red.png", "s.json"])

    def test_a_hold_that_the_video_shortens_is_noted(self):
        self.write("s.json", scene(GOOD, {**GOOD, "at_ms": 3600000}))
        self.assertIn("but for only 600 in the video", self.sim("render", "s.json", "-o", "v.y4m").stdout)
        self.assertEqual((self.dir / "v.y4m").read_bytes().count(b"FRAME\n"), 601)

    def test_yuv_picks_the_videos_matrix(self):
        """The expected values are the Y, Cb and Cr of pure red in BT.601, BT.709 and BT.2020."""
        self.write("s.json", scene(GOOD))
        for name, label, red in (("bt601-narrow", b"LIMITED", (81, 90, 240)), ("bt709-narrow", b"LIMITED", (63, 102, 240)),
                                 ("bt601-wide", b"FULL", (76, 85, 255)), ("bt2020-narrow", b"LIMITED", (74, 97, 240))):
            self.sim("render", "s.json", "-o", "v.y4m", "--yuv", name)
            head, _, planes = (self.dir / "v.y4m").read_bytes().partition(b"\nFRAME\n")
            self.assertTrue(head.endswith(label))
            self.assertEqual(tuple(planes[::32 * 16]), red, name)


if __name__ == "__main__":
    unittest.main()
