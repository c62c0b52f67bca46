"""`run` from end to end, with a program of our own: its options, its outputs, and how it ends."""
import signal
import unittest
from pathlib import Path

from driving import FLIPPER, Run, grey_crc
from support import pixel, png_size


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


class Outputs(Run):
    def test_they_hold_the_programs_frames_and_no_others(self):
        done = self.run_steps("flip 3", "-o", "frames")
        self.assertEqual(self.crcs(), [grey_crc(grey) for grey in (1, 2, 3)])
        self.assertEqual(self.files("frames"), ["0000.png", "0001.png", "0002.png"])
        self.assertRegex(done.stdout, r"\Avblanks \d+\n\Z")  # test_pacing.c checks exact counts on simulated time.
        self.assertIn("3 frames, 0 refused, 0 underrun", done.stderr)

    def test_the_last_frame_is_from_before_the_teardown(self):
        self.run_steps("planes 2 flip 64 remove 1 remove 0", "-o", "last.png")
        self.assertEqual(self.result["summary"]["frames"], 64)
        self.assertEqual(pixel(self.dir / "last.png", 0, 0), "#707070")  # The blend is 64 + 64 * (1 - 64 / 255).

    def test_a_video_goes_on_in_a_new_file_with_a_new_mode(self):
        done = self.run_steps("flip 2 mode 1 flip 2", "--mode", "256x144@60", "-o", "out.y4m")
        self.assertEqual([(self.dir / name).read_bytes().split()[1] for name in self.files() if name.endswith("y4m")],
                         [b"W256", b"W320"])
        self.assertIn("the mode changed", done.stderr)

    def test_a_recording_replays_with_its_rejections(self):
        self.run_steps("flip 2 reject 1 planes 3 flip 2 remove 2 flip 1", "--record", "scene.json")
        replayed = self.report("render", "scene.json", "--no-images", status=None)
        self.assertEqual(len(self.crcs()), 6)
        self.assertEqual(self.crcs(replayed), self.crcs())
        self.assertEqual(replayed["posts"][2]["diagnostics"][0]["rule"], "src-outside")

    def test_a_program_that_shows_nothing_writes_no_picture(self):
        self.write("last.png", "mine")
        self.assertIn("showed no frame", self.run_steps("", "-o", "last.png", status=1).stderr)
        self.assertEqual((self.dir / "last.png").read_text(), "mine")

    def test_settings_reach_the_timing(self):
        self.run_steps("flip 2", "--set", "memory.bandwidth_mbps=5", "-o", "last.png")
        self.assertEqual(self.result["summary"]["underruns"], 2)
        self.assertEqual(png_size(self.dir / "last.png"), (320, 240))

    def test_bad_options_start_nothing(self):
        for options in (["--frames", "0"], ["--seconds", "soon"], ["--report", "-"], ["--mode", "9000x9000"], ["--driver", "x"],
                        ["--report", "a.json", "--record", "a.json"]):
            with self.subTest(options):
                self.assertEqual(self.sim("run", *options, "--", FLIPPER, "flip", "1", status=2).stdout, "")


class Messages(Run):
    def test_a_rejection_is_explained_once_and_counted(self):
        text = self.run_steps("flip 1 reject 50").stderr
        self.assertEqual(text.count("error[src-outside]: plane[41].SRC_W"), 1, text)
        self.assertIn("hint: ", text)
        self.assertIn("1 frame, 50 refused", text)
        self.assertEqual(len(self.run_steps("flip 1 reject 2", "--quiet", "--strict", status=1).stderr.splitlines()), 1)

    def test_failed_tests_are_counted_by_rule_and_are_no_posts(self):
        self.assertNotIn("error[", self.run_steps("fail-tests 7 flip 1", "--strict").stderr)
        self.assertEqual(self.result["test_only"], {"commits": 7, "failed": 7, "rules": {"src-outside": 7}})
        self.assertEqual(len(self.result["posts"]), 1)
        self.assertIn("error[src-outside]", self.run_steps("fail-tests 1", "--verbose").stderr)


class Endings(Run):
    def test_the_status_is_the_programs(self):
        self.run_steps("flip 1 exit 7", "--strict", status=7)
        self.run_steps(f"flip 2 raise {signal.SIGKILL.value}", status=128 + signal.SIGKILL)
        self.assertEqual(self.crcs(), [grey_crc(1), grey_crc(2)])
        self.sim("run", "--", "./missing", status=127)
        self.sim("run", "--", f"./{self.write('text', 'not a program')}", status=126)

    def test_frames_stops_it_after_exactly_so_many(self):
        self.run_steps("flip 1000000", "--frames", "5")
        self.assertEqual(self.crcs(), [grey_crc(grey) for grey in range(1, 6)])

    def test_a_program_that_ignores_sigterm_is_killed(self):
        self.run_steps(f"ignore {signal.SIGTERM.value} flip 1 wait 600", "--frames", "1")
        self.assertEqual(self.crcs(), [grey_crc(1)])

    def test_seconds_stops_it(self):
        self.run_steps("wait 600", "--seconds", "0.2")
        self.assertEqual(self.result["posts"], [])

    def test_a_client_that_is_stopped_or_killed_in_a_call_holds_nobody_up(self):
        done = self.run_steps(f"signal-child {signal.SIGSTOP.value} signal-child {signal.SIGKILL.value} flip 3")
        self.assertEqual(len(self.crcs()), 3)
        self.assertFalse(is_alive(done.stdout.split()[1]))

    def test_a_signal_leaves_whole_files_and_nothing_else(self):
        for number in signal.SIGINT, signal.SIGTERM, signal.SIGHUP:
            if signal.getsignal(number) == signal.SIG_IGN:
                continue
            with self.subTest(number):
                process, pid, directory = self.start("flip 2 wait 600", "--report", "report.json", "-o", "last.png")
                process.send_signal(number)
                self.assertEqual(process.wait(), 128 + number)
                self.assertFalse(is_alive(pid) or directory.exists())
                self.assertEqual(self.files(), ["last.png", "report.json"])
                self.assertEqual(pixel(self.dir / "last.png", 0, 0), "#020202")

    def test_two_runs_do_not_meet(self):
        first, _, directory = self.start("flip 1 wait 600")
        self.assertEqual(directory.stat().st_mode & 0o77, 0)
        self.run_steps("flip 2")
        self.assertEqual(len(self.crcs()), 2)
        first.terminate()
        first.wait()


if __name__ == "__main__":
    unittest.main()
