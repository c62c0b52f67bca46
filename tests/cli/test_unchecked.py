"""Tests that `malidp-sim test` reports whatever it was given but did not check, even when the scene passes."""
import os
import subprocess
import unittest
import xml.etree.ElementTree as xml

from support import PROGRAM, Case, make_png, post, scene, solid

RED, GREEN = solid("#ff0000"), solid("#00ff00")
REJECTED = solid("#ff0000", display_left=999)
PROBE = {"x": 0, "y": 0, "color": "#ff0000"}
FORMS = [], ["--json"], ["--tap"], ["--junit", "-"], ["--html", "-"]


class Unchecked(Case):
    def notes(self, *arguments, status=0):
        return [f"{note['where']}: {note['message']}" for note in self.report("test", *arguments, status=status)["notes"]]

    def assert_noted(self, words, *arguments):
        self.assertEqual(len([note for note in self.notes(*arguments) if words in note]), 1, self.notes(*arguments))

    def with_goldens(self, name, *posts):
        self.sim("test", "--update", self.write(name, scene(*posts)))
        return name


class Paths(Unchecked):
    def test_what_a_search_passes_over_is_named_in_every_form(self):
        self.with_goldens("suite/a.json", RED)
        self.assertEqual(self.notes("suite"), [])
        (self.dir / self.with_goldens("suite/gone.json", RED)).unlink()
        (self.dir / "vendor").mkdir()
        (self.dir / "suite/linked").symlink_to("../vendor")
        (self.dir / "suite/dangling").symlink_to("nowhere")
        os.mkfifo(self.dir / "suite/pipe.json")
        for form in FORMS:
            text = self.sim("test", "suite", "vendor", *form).stdout
            for words in ("vendor has no scenes", "suite/gone.golden is not checked", "suite/linked is not searched",
                          "suite/dangling is not searched", "suite/pipe.json is not checked"):
                self.assertIn(words, text, form)

    def test_a_directory_that_cannot_be_searched_is_an_error(self):
        self.with_goldens("suite/a.json", RED)
        self.with_goldens("suite/locked/inner/b.json", RED)
        self.dir.chmod(0o755)
        self.addCleanup((self.dir / "suite/locked").chmod, 0o755)
        # Root can read any directory, so the test runs malidp-sim as another user. That user may not be able to reach
        # the build directory, so the program is executed through an fd.
        user = {"user": 65534, "group": 65534, "extra_groups": []} if os.geteuid() == 0 else {}
        for mode in 0o444, 0o111:
            (self.dir / "suite/locked").chmod(mode)
            with open(PROGRAM, "rb") as program:
                done = subprocess.run([f"/proc/self/fd/{program.fileno()}", "test", "suite"], pass_fds=[program.fileno()],
                                      cwd=self.dir, capture_output=True, text=True, **user)
            self.assertEqual(done.returncode, 2, done.stdout + done.stderr)
            self.assertRegex(done.stdout, "suite/locked.*Permission denied")


class Expects(Unchecked):
    def test_a_value_that_checks_nothing_is_named(self):
        for posts, where in [([{**RED, "expect": {"crc": None}}], "expect.crc: null"),
                             ([{**RED, "expect": {}}, {**RED, "expect": None}], "posts[1].expect: null"),
                             ([{**RED, "expect": {"pixels": []}}], "expect.pixels: the list is empty"),
                             ([{**RED, "expect": {"pixels": [{**PROBE, "color": "#ff000080"}]}}], "alpha is not compared"),
                             ([{**RED, "expect": {"pixels": [PROBE], "tolerance": 255}}], "any colour passes"),
                             ([{**RED, "expect": {"tolerance": 3}}], "goldens go by --tolerance"),
                             ([{**REJECTED, "expect": {"accepted": False, "max_read_bytes": 1}}], "max_read_bytes: a rejected post"),
                             ([{**REJECTED, "expect": {"accepted": False, "underrun": False}}], "underrun: a rejected post"),
                             ([{**RED, "expect": {"pixels": [PROBE]}}, {**RED, "repeat": 3}], "in 3 of its posts, first in post 1")]:
            self.assert_noted(where, self.write("a.json", scene(*posts)))
        self.assertEqual(self.notes(self.write("a.json", scene({**RED, "expect": {"pixels": [PROBE], "tolerance": 3}}))), [])
        self.assert_noted("any colour passes", "a.json", "--tolerance", "255")

    def test_a_channel_that_is_not_compared_is_named(self):
        self.write("a.json", scene({**post({"color": "#000000"}, format="XR24", w=32, h=16), "expect": {"image": "want.png"}}))
        for depth, samples, words in (8, (0, 0, 0, 128), "the alpha of want.png"), (16, (0, 0, 1, 65535), "compared at 8"):
            self.write("want.png", make_png(32, 16, depth, 6, lambda x, y, channel: samples[channel]))
            self.assert_noted(words, "a.json")
        self.write("want.png", make_png(32, 16, 16, 6, lambda x, y, channel: 65535 * (channel == 3)))
        self.assertEqual(self.notes("a.json"), [])

    def test_an_expects_tolerance_leaves_the_goldens_exact(self):
        loose = {"expect": {"pixels": [{**PROBE, "color": "#808080"}], "tolerance": 16}}
        self.with_goldens("a.json", {**solid("#808080"), **loose})
        self.write("a.json", scene({**solid("#909070"), **loose}))
        self.sim("test", "a.json", status=1)
        self.sim("test", "a.json", "--tolerance", "16")


class Goldens(Unchecked):
    def test_goldens_with_no_picture_count_as_no_pixels(self):
        for posts in [REJECTED], []:
            self.write("a.json", scene(*posts))
            for option in "--update", "--require-goldens":
                self.assertEqual(self.report("test", "a.json", option)["no_pixels_compared"], 1)
        self.assertIn("it has no accepted post", self.sim("test", "a.json").stdout)

    def test_a_picture_that_no_check_result_lists_is_named(self):
        self.with_goldens("a.json", RED)
        self.write("a.golden/0001.png", "")
        self.assert_noted("a.golden/0001.png is not compared", "a.json")

    def test_a_hatched_layer_is_named(self):
        self.write("ui.afbc", b"\xff" * 4096)
        fb = {"fd": {"raw": "ui.afbc", "afbc": True, "format": "ABGR8888", "w": 32, "h": 16}}
        self.write("a.json", scene({"planes": [{"plane": 0, "fb": fb}]}))
        for option in "--update", "--require-goldens":
            self.assert_noted("drawn as a hatch, so its own pixels are not compared", "a.json", option)

    def test_a_scene_that_reads_anothers_goldens_is_updated_after_it(self):
        for jobs in 1, 3:
            self.write(f"{jobs}/a.json", scene({**RED, "expect": {"image": "b.golden/0000.png"}}))
            self.write(f"{jobs}/b.json", scene({**RED, "expect": {"image": "c.golden/0099.png"}}))
            self.write(f"{jobs}/c.json", scene({**RED, "repeat": 100}))
            self.assertEqual(self.report("test", "--update", jobs, "-j", jobs)["passed"], 3)
        self.write("3/c.json", scene({**RED, "repeat": 100, "expect": {"image": "a.golden/0000.png"}}))
        self.assertEqual(self.report("test", "--update", "3", "-j3")["passed"], 3)


class Reports(Unchecked):
    def test_a_green_report_never_outlives_a_failed_run(self):
        self.with_goldens("a.json", RED)
        (self.dir / "empty").mkdir()
        for arguments, status in (["empty"], 1), (["a.json", "--tolerance", "x"], 2), (["--tolerence", "a.json"], 2), ([], 2):
            self.sim("test", "a.json", "--junit", "j.xml", "--html", "h.html")
            self.sim("test", *arguments, "--junit", "j.xml", "--html", "h.html", status=status)
            totals = xml.parse(self.dir / "j.xml").getroot().attrib
            self.assertEqual(int(totals["failures"]) + int(totals["errors"]), 1)
            self.assertIn("1 failed", (self.dir / "h.html").read_text())

    def test_one_report_that_fails_leaves_the_other(self):
        self.sim("test", self.with_goldens("a.json", RED), "--junit", "/dev/full", "--html", "h.html", status=2)
        self.assertIn("1 passed", (self.dir / "h.html").read_text())

    def test_the_pictures_of_a_mismatch_go_with_the_failure(self):
        self.with_goldens("a.json", RED)
        self.sim("test", self.write("a.json", scene(GREEN)), status=1)
        self.assertEqual(len(self.files("out")), 3)
        self.sim("test", "--update", "a.json")
        self.assertEqual(self.files("out"), [])

    def test_scenes_do_not_share_pictures_and_a_page_needs_no_file(self):
        for name in "x..y.json", "x__y.json":
            self.write(self.with_goldens(name, RED), scene(GREEN))
        self.sim("test", ".", "--html", "h.html", status=1)
        self.assertEqual(len(self.files("out")), 6)
        self.sim("test", ".", "--html", "again.html", "-o", self.write("file", ""), status=2)
        for page in "h.html", "again.html":
            self.assertEqual((self.dir / page).read_text().count('alt="Actual"'), 2)

    def test_an_empty_shard_has_a_skipped_test_case(self):
        text = self.sim("test", self.with_goldens("a.json", RED), "--shard", "2/2", "--junit", "-").stdout
        self.assertEqual(len(xml.fromstring(text).findall("testsuite/testcase/skipped")), 1)


@unittest.skipIf(os.environ.get("SANITIZE_FLAGS"), "a sanitizer keeps freed memory")
class Memory(Case):
    def peak_kib(self, *arguments):
        process = subprocess.Popen([PROGRAM, "test", *arguments], cwd=self.dir, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = status
        self.assertEqual(status, 0)
        return usage.ru_maxrss

    def test_large_buffers_are_not_multiplied_by_jobs(self):
        large = post({"color": "#ff0000", "format": "XR24", "w": 8192, "h": 4096}, crop=[0, 0, 16, 16])
        for name in "abcd":
            self.write(f"{name}.json", scene({**large, "repeat": 32, "expect": {}}))
        for operand in "a.json", ".":
            self.assertLess(self.peak_kib(operand, "-j8"), 2 * 128 * 1024)


if __name__ == "__main__":
    unittest.main()
