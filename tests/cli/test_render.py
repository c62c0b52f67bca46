"""End-to-end tests of the output and exit status of `render`, `check`, `info`, `formats` and `explain`."""
import contextlib
import json
import os
import re
import pty
import resource
import signal
import subprocess
import unittest
import zlib

from support import PROGRAM, SCENES, Case, pixel, post, read_png, rgb_bytes, scene, solid

REJECTED = solid("#0000ff", display_left=17)
WRITTEN = {
    "adf_buffers": [solid("#336699")["adf_buffers"][0], {"overlay_engine": 0, "format": "XRGB8888", "w": 16, "h": 8, "pitch": 72}],
    "malidp_buffers": [{"adf_buffer_index": 0}, {"adf_buffer_index": 0, "adf_intf_id": "MEMORY"},
                       {"adf_buffer_index": 1, "flags": "BUFFER_OUTPUT"}],
}


class Outputs(Case):
    def test_a_directory_has_files_for_accepted_posts_by_index(self):
        self.write("a b/é.json", scene(solid("#ff0000"), REJECTED, WRITTEN))
        posts = self.report("render", "a b/é.json", status=1)["posts"]
        self.assertEqual(self.files("out/é"), ["0000.png", "0002.png", "0002.writeback.png", "0002.writeback.raw"])
        self.assertEqual([(p["accepted"], p["errno"]) for p in posts], [(True, None), (False, "ENOSPC"), (True, None)])
        self.assertEqual(posts[0]["crc"], "%08x" % zlib.crc32(rgb_bytes(self.dir / "out/é/0000.png")))
        self.assertEqual(posts[1]["crc"], posts[0]["crc"])
        self.assertEqual(posts[1]["diagnostics"][0]["where"], "posts[1].malidp_buffers[0].display_left")
        self.assertEqual(posts[0]["timing"]["complete_fence_ns"], posts[2]["timing"]["flip_ns"])
        self.assertIsNone(posts[2]["timing"]["complete_fence_ns"])

        raw = (self.dir / "out/é/0002.writeback.raw").read_bytes()
        self.assertEqual(raw, (b"\x99\x66\x33\xff" * 16 + bytes(8)) * 8)
        self.assertEqual(posts[2]["writeback"], {"kind": "layer", "crc": "%08x" % zlib.crc32(b"\x33\x66\x99" * 128),
                                                 "raw_crc": "%08x" % zlib.crc32(raw)})

    def test_one_png_has_the_last_accepted_frame_or_the_one_asked_for(self):
        self.write("s.json", scene(solid("#ff0000"), WRITTEN, REJECTED))
        self.sim("render", "s.json", "-o", "last.png", status=1)
        self.sim("render", "s.json", "-o", "first.png", "--post", 0, status=1)
        self.assertIn("rejected", self.sim("render", "s.json", "-o", "none.png", "--post", 2, status=1).stderr)
        self.sim("render", "s.json", "--no-images", status=1)
        self.assertEqual(self.files(), ["first.png", "last.png", "last.writeback.png", "last.writeback.raw", "s.json"])
        self.assertEqual(pixel(self.dir / "first.png", 15, 7), "#ff0000")
        self.assertEqual(pixel(self.dir / "last.png", 15, 7), "#336699")
        self.assertEqual(pixel(self.dir / "last.png", 16, 7), "#000000")

    def test_depth_16_keeps_ten_bits_and_the_crc(self):
        self.write("ten.raw", b"".join((0xc0000000 | 500 + i).to_bytes(4, "little") for i in range(4)))
        self.write("s.json", scene(post({"raw": "ten.raw"}, format="ABGR2101010", w=2, h=2)))
        crc = self.report("render", "s.json", "-o", "deep.png", "--depth", 16)["posts"][0]["crc"]
        self.assertEqual([p[0] >> 6 for row in read_png(self.dir / "deep.png")[:2] for p in row[:2]], [500, 501, 502, 503])
        self.assertEqual(crc, "%08x" % zlib.crc32(rgb_bytes(self.dir / "deep.png")))

    def test_probe_gives_each_layers_part(self):
        steps = self.report("render", SCENES / "api/2-composition.json", "--no-images", "--probe", "170,130")["posts"][0]["probe"]["steps"]
        self.assertEqual([(s["overlay_engine"], s["source"], s["address"], s["alpha"]) for s in steps],
                         [("VIDEO1", [170, 130], [130 * 1920 + 170 * 3], 255), ("GRAPHICS1", [10, 10], [10 * 640 + 20], 128)])
        self.assertEqual(steps[1]["stored"], [31, 8, 4])
        for below, above, result in zip(steps[0]["result"], steps[1]["rgba"], steps[1]["result"]):
            self.assertAlmostEqual(result, (128 * above + 127 * below) / 255, delta=1)

    def test_an_underrun_is_a_warning_and_is_drawn_only_on_request(self):
        self.write("s.json", scene(post({"color": "#00ff00"}, format="XRGB8888", w=128, h=64), mode="128x64",
                                   device={"fifo_bytes": 1024}, memory={"bandwidth_mbps": 1}))
        timing = self.report("render", "s.json", "-o", "marked.png", "--show-underrun", "--headroom")["posts"][0]["timing"]
        self.sim("render", "s.json", "-o", "ideal.png", "--strict", status=1)
        line, x = timing["underrun"]["line"], timing["underrun"]["pixel"]
        self.assertEqual(pixel(self.dir / "marked.png", x, line), "#ff0000")
        self.assertEqual(pixel(self.dir / "marked.png", 127, line - 1), "#00ff00")
        self.assertEqual(pixel(self.dir / "ideal.png", x, line), "#00ff00")
        # The frame needs more than 1 MB/s on average, so no latency is low enough. No scanline needs 3 MB/s.
        self.assertGreater(1000 * timing["read_bytes"] / timing["frame_ns"], 1)
        self.assertIn(timing["min_bandwidth_mbps"], (2, 3))
        self.assertIsNone(timing["max_latency_ns"])

    def test_the_low_point_is_not_that_of_a_cursor_that_fits_its_fifo(self):
        desktop = post(format="XRGB8888", w=640, h=480)
        desktop["adf_buffers"].append({"overlay_engine": "GRAPHICS1", "format": "ARGB8888", "w": 16, "h": 16})
        desktop["malidp_buffers"].append({"adf_buffer_index": 1})
        self.assertRegex(self.sim("render", self.write("s.json", desktop), "--no-images").stdout, r"low point \d+ B \(VIDEO1\)")

    def test_frames_left_from_an_earlier_run_are_pointed_out(self):
        self.sim("render", self.write("s.json", scene(*[solid("#ffffff")] * 3)))
        done = self.sim("render", self.write("s.json", scene(solid("#ffffff"), solid("#ffffff", display_left=999))), status=1)
        self.assertEqual(re.findall(r"(\d+)\.png is left", done.stderr), ["0001", "0002"])

    def test_a_trace_has_nested_slices_fences_and_counters(self):
        posts = self.report("render", SCENES / "writeback.json", "--no-images", "--trace", "t.json")["posts"]
        events = json.loads((self.dir / "t.json").read_text())["traceEvents"]
        self.assertEqual([round(e["ts"] * 1000) for e in events if e["name"] == "flip"], [p["timing"]["flip_ns"] for p in posts])
        self.assertLessEqual({"frame", "complete fence", "output fence", "FIFO VIDEO1", "read bandwidth", "write bandwidth"},
                             {e["name"] for e in events})
        slices = [(e["tid"], round(e["ts"] * 1000), round((e["ts"] + e["dur"]) * 1000)) for e in events if e["ph"] == "X"]
        self.assertEqual([(a, b) for a in slices for b in slices if a[0] == b[0] and a[1] < b[1] < a[2] < b[2]], [])

    def test_frames_do_not_depend_on_kernels_or_threads(self):
        for level, jobs in ("c", 1), ("avx2", 3), ("", 8):
            self.sim("test", SCENES / "showcase.json", SCENES / "writeback.json", "-j", jobs, env={**os.environ, "MALIDP_SIM_CPU": level})


class Check(Case):
    def test_it_reports_no_pixels_or_timing_and_reads_standard_input(self):
        report = self.report("check", "-", input=json.dumps(WRITTEN))
        self.assertEqual(report["version"], 1)
        self.assertEqual(report["posts"][0]["writeback"], {"kind": "layer"})
        self.assertFalse({"crc", "timing"} & set(report["posts"][0]))
        self.assertEqual(self.files(), [])

    def test_hints_know_the_common_mistakes(self):
        def hints(*arguments, **entry):
            report = self.report("check", self.write("s.json", scene(post(None, *arguments, **entry), mode="32x64")), status=1)
            return {d["rule"]: d["hint"] for d in report["posts"][0]["diagnostics"]}

        self.assertEqual(hints({"transform": "R90", "display_width": 32, "display_height": 64}, format="RGB565", w=64, h=32),
                         {"off-screen": "set display_width to 64 and display_height to 32: they are given before rotation"})
        self.assertEqual(hints(format="RGB565", w=32, h=32, pitch=61), {"pitch-short": "use 64", "pitch-align": "use 64"})
        self.assertIn("ARGB8888", hints({"flags": "BUFFER_INPUT | AFBC"}, format="XRGB8888", w=32, h=32)["afbc-format"])

    def test_the_worst_scene_gives_the_status(self):
        warned = SCENES / "api/4-stretched-layer.json"
        self.assertIn("warning[writeback-upscale]", self.sim("check", warned).stdout)
        self.sim("check", warned, "--strict", status=1)
        self.sim("check", SCENES / "phone.json", "--product", "DP500", status=1)
        done = self.sim("check", "missing.json", warned, status=2)
        self.assertIn("missing.json", done.stderr)
        self.assertIn("accepted", done.stdout)

    def test_bad_usage_says_what_would_do(self):
        for arguments, words in [(["rendr"], "did you mean render"), (["render"], "usage"), (["render", "x", "--jsno"], "--json"),
                                 (["render", "x", "--depth", "12"], "8 or 16"), (["render", "x", "-j", "0"], "at least 1"),
                                 (["info", "DP55"], "DP550"), (["explain", "pitch-algin"], "pitch-align"),
                                 (["render", SCENES / "phone.json", "--probe", "360,0"], "360x720")]:
            self.assertIn(words, self.sim(*arguments, status=2).stderr)

    def test_other_tools_names_lead_to_the_same_bytes(self):
        for theirs, ours in [("RGBA_8888", "ABGR8888"), ("bgra", "ARGB8888"), ("rgb24", "BGR888"), ("yuyv422", "YUYV"), ("I420", "YUV420"),
                             ("yuv420p", "YUV420"), ("p010le", "P010"), ("rgb565le", "RGB565")]:
            self.assertIn(f"did you mean {ours}?", self.sim("convert", "a.png", "b.raw", "--format", theirs, status=2).stderr)
        self.assertIn("ffmpeg", self.sim("render", SCENES / "video.json", "-o", "v.mp4", status=2).stderr)
        self.assertEqual([r["rule"] for r in self.report("explain", "enospc")["rules"]], ["off-screen"])

    def test_reference_commands_agree(self):
        engines = self.report("info", "DP650")["products"][0]["engines"]
        self.assertEqual([(e["name"], e["supports_scaling"], e["n_supported_layers"]) for e in engines],
                         [("VIDEO1", True, 1), ("GRAPHICS1", True, 1), ("VIDEO2", True, 1), ("SMART1", False, 4)])
        self.assertEqual([f["name"] for f in self.report("formats", "--product", "DP650")["formats"]], engines[0]["formats"])
        self.assertEqual(self.report("explain", "OFF_SCREEN")["rules"][0]["errno"], "ENOSPC")


class Terminal(Case):
    def on_terminal(self, **variables):
        ours, theirs = pty.openpty()
        env = {**os.environ, "TERM": "xterm", "NO_COLOR": "", **variables}
        subprocess.run([PROGRAM, "check", "s.json"], cwd=self.dir, stdout=theirs, env=env, check=True)
        os.close(theirs)
        # A pseudo-terminal may deliver the output in several reads. After the last, read() fails with EIO.
        text = b""
        with open(ours, "rb", buffering=0) as screen, contextlib.suppress(OSError):
            while piece := screen.read(4096):
                text += piece
        return text

    def test_colour_is_only_for_terminals_and_names_stay_text(self):
        name = "a\x1b[2J\n\u202e\"<b>"
        self.write("s.json", scene({"name": name, **solid("#ffffff")}))
        self.assertIn(b"\x1b[32m", self.on_terminal())
        self.assertNotIn(b"\x1b", self.on_terminal(NO_COLOR="1"))
        self.assertIn('"a\\x1b[2J\\x0a\\u202e"<b>"', self.sim("check", "s.json").stdout)
        self.assertEqual(self.report("check", "s.json")["posts"][0]["name"], name)


class NothingHalfWritten(Case):
    def test_a_full_disk_keeps_the_old_file(self):
        self.write("out.png", "precious")
        done = self.sim("render", SCENES / "showcase.json", "-o", "out.png", status=2,
                        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)))
        self.assertIn("out.png: cannot write: File too large", done.stderr)
        self.assertEqual((self.files(), (self.dir / "out.png").read_text()), (["out.png"], "precious"))

    def test_a_directory_that_cannot_be_made_is_named(self):
        self.write("file", "")
        self.assertIn("file/inside", self.sim("render", SCENES / "afbc.json", "-o", "file/inside", status=2).stderr)

    def test_a_file_that_cannot_be_written_is_not_listed(self):
        self.write("plain", "")
        self.assertNotIn("x.png", self.sim("render", SCENES / "video.json", "-j2", "-o", "plain/x.png", status=2).stdout)

    def test_a_report_that_cannot_be_written_is_an_error(self):
        with open("/dev/full", "w") as full:
            self.assertEqual(subprocess.run([PROGRAM, "info", "--json"], stdout=full, stderr=subprocess.DEVNULL).returncode, 2)

    def test_ctrl_c_leaves_only_whole_files(self):
        # The text output is far more than a pipe holds, so the program cannot finish before the signal.
        self.write("s.json", scene(*[solid("#ffffff")] * 5000))
        with subprocess.Popen([PROGRAM, "render", "s.json", "-o", "frames", "--trace", "t.json"], cwd=self.dir, stdout=subprocess.PIPE,
                              preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as running:
            running.stdout.readline()
            running.send_signal(signal.SIGINT)
            running.stdout.read()
        self.assertEqual(running.returncode, -signal.SIGINT)
        frames = self.files("frames")
        self.assertEqual(sorted(os.listdir(self.dir)), ["frames", "s.json"])
        self.assertEqual(frames, [f"{i:04}.png" for i in range(len(frames))])
        self.assertEqual(pixel(self.dir / "frames" / frames[-1], 0, 0), "#ffffff")


if __name__ == "__main__":
    unittest.main()
