"""`run` loses no file, reports no false success, and stays stoppable, whatever happens to its outputs."""
import fcntl
import json
import os
import signal
import subprocess
import unittest

from driving import FLIPPER, PATIENCE, SMALL, Run, grey_crc
from support import PROGRAM, scene, solid

TWO_MODES = ["--mode", "256x144@60"]


class Outputs(Run):
    def contents(self):
        return {name: (self.dir / name).read_bytes() for name in self.files()}

    def flip(self, steps, *options, status=0, **more):
        return self.sim("run", *SMALL, "--fast", *options, "--", FLIPPER, *steps.split(), status=status, **more)

    def assert_changes_nothing(self, *arguments, status=2):
        before = self.contents()
        done = self.sim("run", *SMALL, "--fast", *arguments, status=status)
        self.assertEqual(self.contents(), before)
        return done.stderr


class Replacing(Outputs):
    def test_a_run_with_nothing_to_show_replaces_nothing(self):
        outputs = [*TWO_MODES, "--record", "a.json", "-o", "a.y4m"]
        self.assert_changes_nothing(*outputs, "--report", "r.json", "--", "./missing", status=127)
        self.flip("flip 1 mode 1 flip 1", *outputs)
        self.assertLessEqual({"a.json", "a.2.json", "a.y4m", "a.2.y4m"}, set(self.files()))
        self.assert_changes_nothing(*outputs, "--", "./missing", status=127)
        text = self.assert_changes_nothing(*outputs, "--", FLIPPER, status=1)
        self.assertIn("a.json was not written: the program showed no frame", text)

    def test_a_recording_replaces_a_recording_with_its_parts(self):
        self.flip("flip 1 mode 1 flip 1", *TWO_MODES, "--record", "a.json")
        self.flip("flip 3", "--record", "a.json")
        self.assertNotIn("a.2.json", self.files())
        self.assertEqual(self.report("test", "a.json")["scenes"][0]["posts"], 3)

    def test_a_recording_replaces_no_other_file(self):
        self.flip("flip 1", "--record", "old.json")
        recorded = (self.dir / "old.json").read_text()
        for text in (scene(solid("#ff0000")), json.dumps(json.loads(recorded), indent=2), "notes",
                     recorded.replace('"expect": {', '"expect": {"pixels": [], ')):
            self.assertIn("a.json: this is not a recording", self.assert_changes_nothing(
                "--record", self.write("a.json", text), "--", FLIPPER, "flip", "1"))

    def test_a_later_part_spares_other_scenes_and_the_other_outputs_go_on(self):
        self.flip("flip 1", "--record", "a.2.json")
        self.write("v.2.y4m", "YUV4MPEG2 W2 H2 F25:1 Ip A1:1 C420jpeg\n")
        before = self.contents()
        text = self.run_steps("flip 1 mode 1 flip 9", *TWO_MODES, "--record", "a.json", "-o", "v.y4m", status=2).stderr
        self.assertIn("a.2.json: this is not a part of an earlier recording", text)
        self.assertIn("v.2.y4m: the mode changed", text)
        self.assertEqual({name: self.contents()[name] for name in before}, before)
        self.assertEqual((self.result["summary"]["frames"], self.result["status"]), (11, 2))
        self.assertIn("v.y4m", self.files())
        self.sim("test", "a.json", "a.2.json")

    def test_derived_names_are_checked_before_the_program_starts(self):
        for options, name in [(["--record", "a.json"], "a.3.json"), (["--record", "a.json"], "a.buffers"), (["-o", "v.y4m"], "v.12.y4m"),
                              (["-o", "frames"], "frames/0007.png"), (["-o", "f.png"], "f.writeback.raw")]:
            self.assertIn("same file", self.assert_changes_nothing(*options, "--report", name, "--", FLIPPER, "flip", "1"))
            (self.dir / "link").unlink(missing_ok=True)
            (self.dir / "link").symlink_to(self.write(name, "input"))
            self.assertIn("would overwrite", self.assert_changes_nothing(*options, "--", "cat", "link"))

    def test_a_stored_buffer_that_is_cut_short_is_stored_again(self):
        self.flip("flip 1", "--record", "a.json")
        (self.dir / "a.buffers" / self.files("a.buffers")[0]).write_bytes(b"")
        self.flip("flip 1", "--record", "a.json")
        self.sim("test", "a.json")

    def test_damage_in_a_stored_buffer_is_found_by_every_command(self):
        self.flip("flip 1", "--record", "a.json")
        stored = self.dir / "a.buffers" / self.files("a.buffers")[0]
        data = stored.read_bytes()
        stored.write_bytes(data[:-8] + bytes([data[-8] ^ 1]) + data[-7:])
        for command in "check", "render", "test":
            done = self.sim(command, "a.json", status=2)
            self.assertIn("the gzip data is damaged", done.stdout + done.stderr)

    def test_any_name_gives_a_scene_that_opens(self):
        for name in os.fsdecode(b"caf\xe9 \xc3\xa9.json"), 'a"\\\n.json':
            for _ in range(2):
                self.flip("flip 1 mode 1 flip 1", *TWO_MODES, "--record", name)
            self.assertEqual(self.report("test", name, name.replace(".json", ".2.json"))["passed"], 2)


class Failing(Outputs):
    def test_an_output_that_fails_leaves_the_others_whole(self):
        (self.dir / "full.y4m").symlink_to("/dev/full")
        self.assertIn("full.y4m: cannot write", self.run_steps("flip 20", "-o", "full.y4m", "--record", "a.json", status=2).stderr)
        self.assertEqual(self.crcs(), [grey_crc(grey) for grey in range(1, 21)])
        self.assertIn("full.y4m", self.result["error"])
        self.assertEqual(self.report("test", "a.json")["scenes"][0]["posts"], 20)

        self.write("b.buffers", "in the way")
        self.flip("flip 20", "--record", "b.json", "--report", "/dev/full", "-o", "frames", status=2)
        self.assertEqual(len(self.files("frames")), 20)

    def test_the_program_is_stopped_once_no_output_is_left(self):
        (self.dir / "full.y4m").symlink_to("/dev/full")
        self.flip("flip 2 wait 600", "-o", "full.y4m", status=2, timeout=PATIENCE)

    def test_no_frame_fails_only_a_run_that_was_asked_for_one(self):
        self.flip("")
        self.run_steps("")
        for options in ["-o", "frames"], ["-o", "v.y4m"], ["--record", "a.json"]:
            self.assertIn("showed no frame", self.run_steps("", *options, status=1).stderr)
            self.assertEqual(self.result["status"], 1)
            self.run_steps("exit 7", *options, status=7)
        self.assertIn("holds only rejected commits", self.flip("reject 1", "--record", "a.json", status=1).stderr)

    def test_a_green_report_never_outlives_a_failed_run(self):
        def status():
            return json.loads((self.dir / "report.json").read_text())["status"]

        for arguments, expected in (["--", "./missing"], 127), (["--mode", "1x", "--", FLIPPER], 2), (["--frames", "0", "--", FLIPPER], 2):
            self.run_steps("flip 1")
            self.assertEqual(status(), 0)
            self.sim("run", "--report", "report.json", *arguments, status=expected)
            self.assertEqual(status(), expected)
        self.run_steps("flip 1")
        process, _, _ = self.start("flip 1 wait 600", "--report", "report.json", "-o", "v.y4m")
        process.kill()
        process.wait()
        self.assertEqual(status(), 2)

    def test_a_killed_run_leaves_nothing_hidden_for_good(self):
        process, _, _ = self.start("flip 3 wait 600", "--report", "report.json", "-o", "v.y4m")
        process.kill()
        process.wait()
        self.run_steps("flip 1", "-o", "v.y4m")
        self.assertEqual(self.files(), ["report.json", "v.y4m"])


class Blocked(Outputs):
    def fifo(self, name, reader):
        os.mkfifo(self.dir / name)
        if reader:
            self.addCleanup(os.close, os.open(self.dir / name, os.O_RDONLY | os.O_NONBLOCK))
        return name

    def test_seconds_ends_a_run_whose_pipe_is_not_read(self):
        text = self.flip("flip 1000000", "--seconds", "0.5", "--report", self.fifo("r", False), status=2, timeout=PATIENCE).stderr
        self.assertIn("r: cannot write: gave up waiting for it to be read", text)

    def test_a_signal_ends_it_too_and_the_other_outputs_are_completed(self):
        os.mkfifo(self.dir / "v.y4m")
        process = self.launch("flip 1000000", "-o", "v.y4m", "--report", "report.json")
        with open(self.dir / "v.y4m", "rb", buffering=0) as video:
            video.read(1)
            process.terminate()
            self.assertEqual(process.wait(PATIENCE), 2)
        self.assertIn("gave up", json.loads((self.dir / "report.json").read_text())["error"])

    def test_a_signal_ends_the_wait_for_a_last_picture(self):
        process, _, _ = self.start("flip 1 wait 600", "-o", self.fifo("last.png", False))
        process.send_signal(signal.SIGTERM)
        self.assertEqual(process.wait(PATIENCE), 2)

    def test_a_full_standard_error_does_not_hold_it_either(self):
        reader, writer = os.pipe()
        self.addCleanup(os.close, reader)
        self.addCleanup(os.close, writer)
        os.write(writer, bytes(fcntl.fcntl(writer, fcntl.F_GETPIPE_SZ)))
        done = subprocess.run([PROGRAM, "run", *SMALL, "--seconds", "0.5", "--", FLIPPER, "reject", "1", "wait", "600"],
                              stdout=subprocess.DEVNULL, stderr=writer, timeout=PATIENCE)
        self.assertEqual(done.returncode, 0)

    def test_a_reader_that_comes_late_gets_all_of_it(self):
        self.flip("flip 1", "-o", "file.y4m")
        os.mkfifo(self.dir / "v.y4m")
        process = self.launch("flip 1", "-o", "v.y4m")
        self.assertEqual((self.dir / "v.y4m").read_bytes(), (self.dir / "file.y4m").read_bytes())
        self.assertEqual(process.wait(PATIENCE), 0)


if __name__ == "__main__":
    unittest.main()
