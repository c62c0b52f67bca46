"""Tests that no command destroys a user's inputs, scenes or goldens, or loses a file's permissions or symbolic
link.
"""
import os
import subprocess
import unittest

from support import PROGRAM, Case, make_png, png_size, post, scene, solid
from test_render import WRITTEN

RED = solid("#ff0000")
PICTURE = make_png(32, 16, 8, 2, lambda x, y, c: x)


class Files(Case):
    def contents(self):
        return {name: (self.dir / name).read_bytes() for name in self.files()}

    def rejected(self, *arguments, **options):
        before = self.contents()
        self.assertRegex(self.sim(*arguments, status=2, **options).stderr, "would overwrite|the same file")
        self.assertEqual(self.contents(), before)


class Overwriting(Files):
    def test_an_input_is_safe_under_any_name(self):
        self.write("in.png", PICTURE)
        self.write("a.json", scene({**post({"png": "in.png"}), "expect": {}}))
        (self.dir / "soft.png").symlink_to("in.png")
        (self.dir / "here").symlink_to(".")
        os.link(self.dir / "in.png", self.dir / "hard.png")
        for name in "in.png", "./in.png", "soft.png", "hard.png", "here/in.png", "new/../in.png", self.dir / "in.png":
            self.rejected("render", "a.json", "-o", name)
            self.rejected("render", "a.json", "--trace", name)
            self.rejected("test", "a.json", "--junit", name)
        (self.dir / "link.raw").symlink_to("in.png")
        self.rejected("convert", "in.png", "link.raw", "--format", "XR24")
        with open(self.dir / "in.png") as picture:
            self.rejected("convert", "-", "in.png", "--format", "R8", "--size", "2x2", stdin=picture)

    def test_files_whose_names_we_choose_count_too(self):
        for name, output in ("o/0001.png", "o"), ("o/0001.writeback.png", "o/"), ("f.writeback.png", "f.png"):
            self.write(name, PICTURE)
            self.rejected("render", self.write("a.json", scene(post({"png": name}), WRITTEN)), "-o", output)
        self.sim("render", self.write("a.json", scene(post({"png": "o/0001.png"}))), "-o", "o")
        name = self.write("out/test/a/0000.expect.actual.png", PICTURE)
        self.rejected("test", self.write("a.json", scene({**RED, "expect": {"image": name}})))

    def test_goldens_and_expected_pictures_are_inputs_of_test(self):
        self.sim("render", self.write("a.json", scene({**RED, "expect": {"image": "want.png"}})), "-o", "want.png")
        self.rejected("test", "--update", "a.json", "--html", "a.golden/verdicts.json")
        self.sim("test", "--update", "a.json")
        for name in "want.png", "a.golden/0000.png", "a.golden/verdicts.json":
            self.rejected("test", "a.json", "--html", name)

    def test_a_report_replaces_a_report_but_never_a_scene(self):
        self.write("b.json", scene({**RED, "expect": {}}))
        for text in scene(RED), scene(), '// mine\n{"posts": [', '{"mode": "8x8"}'.encode("utf-16"):
            self.rejected("test", "--html", self.write("a.json", text), "b.json")
            self.rejected("render", "--trace", "a.json", "b.json")
        self.write("r.json", self.sim("render", "b.json", "--json").stdout)
        for _ in range(2):
            self.sim("test", "b.json", "--html", "r.html", "--junit", "r.xml")
            self.sim("render", "b.json", "--trace", "r.json")

    def test_two_outputs_do_not_share_a_file(self):
        self.write("a.json", scene({**RED, "expect": {}}))
        (self.dir / "link").symlink_to("new/r")
        self.rejected("test", "a.json", "--html", "new/r", "--junit", "./new//r")
        self.rejected("test", "a.json", "--html", "new/r", "--junit", "link")
        self.rejected("render", "a.json", "-o", "o", "--trace", "o/0000.png")
        self.sim("test", "a.json", "--html", "/dev/null", "--junit", "/dev/null")

    def test_update_leaves_the_goldens_of_a_failing_scene(self):
        self.sim("test", "--update", self.write("a.json", scene(RED, RED, RED)))
        self.write("a.json", scene(solid("#00ff00"), {**RED, "expect": {"accepted": False}}))
        before = self.contents()
        self.assertIn("no golden was written", self.sim("test", "--update", "a.json", status=1).stdout)
        self.assertEqual(self.contents(), before)


class Replacing(Files):
    def test_a_named_output_keeps_its_mode_and_its_link(self):
        self.write("a.json", scene(RED))
        (self.dir / self.write("real/f.png", "old")).chmod(0o640)
        (self.dir / "f.png").symlink_to("real/f.png")
        (self.dir / "t.json").symlink_to("real/new.json")
        self.sim("render", "a.json", "-o", "f.png", "--trace", "t.json")
        self.assertTrue((self.dir / "f.png").is_symlink() and (self.dir / "t.json").is_symlink())
        self.assertEqual(self.files("real"), ["f.png", "new.json"])
        self.assertEqual((png_size(self.dir / "real/f.png"), (self.dir / "f.png").stat().st_mode & 0o777), ((32, 16), 0o640))
        (self.dir / "loop.png").symlink_to("loop.png")
        self.assertIn("symbolic links", self.sim("render", "a.json", "-o", "loop.png", status=2).stderr)

    def test_text_for_a_closed_stream_lands_in_no_file(self):
        self.write("a.json", scene(*[RED] * 100))
        for outputs in ["-o", "v.y4m", "--trace", "t.json"], ["-o", "-", "--trace", "t.json"]:
            self.sim("render", "a.json", *outputs, text=False)
            good = self.contents()
            for closed in (">&-", "2>&-", "<&- >&- 2>&-"):
                subprocess.run(["sh", "-c", f'"$@" {closed}', "sh", PROGRAM, "render", "a.json", *outputs], cwd=self.dir, capture_output=True)
                self.assertEqual(self.contents(), good)

    def test_a_video_that_fails_leaves_the_trace_whole(self):
        self.write("a.json", scene(*[RED] * 20))
        (self.dir / "full.y4m").symlink_to("/dev/full")
        self.sim("render", "a.json", "--no-images", "--trace", "alone.json")
        self.assertIn("full.y4m: cannot write", self.sim("render", "a.json", "-o", "full.y4m", "--trace", "t.json", status=2).stderr)
        self.assertEqual((self.dir / "t.json").read_text(), (self.dir / "alone.json").read_text())

    def test_a_scene_finds_a_file_whose_name_is_not_utf8(self):
        self.write(os.fsdecode(b"caf\xe9.png"), PICTURE)
        self.sim("check", self.write("a.json", scene(post({"png": "caf\xe9.png"}))))


class Goldenless(Case):
    def test_a_pass_with_no_pixels_says_so(self):
        self.write("a.json", scene({**RED, "expect": {}}))
        self.write("b.json", scene({**RED, "expect": {"pixels": [{"x": 0, "y": 0, "color": "#ff0000"}]}}))
        self.assertEqual(self.sim("test", ".").stdout.splitlines(), [
            "ok     ./a.json", "       no pixels were compared: it has no goldens", "ok     ./b.json",
            "2 passed, 0 failed; 1 passed with no pixels compared"])
        self.assertEqual(self.report("test", ".")["no_pixels_compared"], 1)
        for form in ["--tap"], ["--junit", "-"], ["--html", "-"]:
            self.assertIn("no pixels were compared", self.sim("test", ".", *form).stdout)
        self.assertEqual(self.report("test", ".", "--require-goldens", status=1)["failed"], 2)
        self.sim("test", ".", "--require-goldens", "--update")
        self.assertNotIn("no pixels", self.sim("test", ".", "--require-goldens").stdout)


if __name__ == "__main__":
    unittest.main()
