"""Tests drm_info, modetest and libliftoff under `malidp-sim run`, and edid-decode and `import` on their output."""
import json
import re
import subprocess
import unittest

from session import BLACK, BUILD, CONNECTOR, CRTC, HEIGHT, PLANE, WIDTH, Picture, Session

# BARS holds the colours of the top row of modetest's SMPTE pattern, and PLAIN is the grey of its plain fill.
BARS = [(192, 192, 192), (192, 192, 0), (0, 192, 192), (0, 192, 0), (192, 0, 192), (192, 0, 0), (0, 0, 192)]
PLAIN = (0x77, 0x77, 0x77)
MODETEST = ["modetest", "-M", "mali-dp"]
SET_MODE = ["-s", f"{CONNECTOR}@{CRTC}:{WIDTH}x{HEIGHT}"]


class DrmInfo(Session):
    def describe(self, *options):
        self.need("drm_info")
        return json.loads(self.run_to_end("drm_info", "-j", options=options, mode=None, shows_frames=False))["/dev/dri/card0"]

    def test_it_finds_mainlines_device(self):
        card = self.describe()
        self.assertEqual((card["driver"]["name"], card["driver"]["version"]["date"]), ("mali-dp", "20160106"))
        self.assertEqual(card["device"]["device_data"]["compatible"], ["arm,mali-dp550"])
        self.assertEqual([crtc["id"] for crtc in card["crtcs"]], [CRTC])
        self.assertEqual([plane["id"] for plane in card["planes"]], [PLANE + i for i in range(4)])

        planes = [plane["properties"] for plane in card["planes"]]
        self.assertEqual([plane["type"]["raw_value"] for plane in planes], [1, 0, 0, 0])
        self.assertEqual(["rotation" in plane for plane in planes], [True, True, True, False])
        self.assertEqual(["COLOR_RANGE" in plane for plane in planes], [True, False, True, False])
        self.assertEqual([len(plane["IN_FORMATS"]["data"]) for plane in planes], [9, 9, 9, 1])

        monitor = next(connector for connector in card["connectors"] if connector["id"] == CONNECTOR)
        self.assertEqual([monitor["modes"][0][key] for key in ("clock", "hdisplay", "htotal", "vdisplay", "vtotal")],
                         [148500, 1920, 2200, 1080, 1125])
        self.assertEqual(self.result["posts"], [])

    def test_it_runs_under_an_installed_copy_that_has_been_moved(self):
        subprocess.run(["meson", "install", "-C", BUILD, "--no-rebuild", "--quiet", "--destdir", self.dir / "staged"], check=True)
        (self.dir / "malidp-sim-preload.so").unlink()
        self.program = next((self.dir / "staged").rglob("bin/malidp-sim"))
        self.assertEqual(self.describe()["driver"]["name"], "mali-dp")

    def test_the_product_decides_the_planes(self):
        card = self.describe("--product", "DP500")
        self.assertEqual(card["device"]["device_data"]["compatible"], ["arm,mali-dp500"])
        self.assertEqual(["COLOR_RANGE" in plane["properties"] for plane in card["planes"]], [True, False, False])


class Modetest(Session):
    def setUp(self):
        super().setUp()
        self.need("modetest")

    def assert_bars(self, picture, positions, tolerance=0):
        for position, color in zip(positions, BARS, strict=True):
            self.assert_near(picture.at(*position), color, tolerance)

    def show(self, *arguments):
        self.start(*MODETEST, *arguments)
        self.finish()
        self.assert_nothing_rejected()
        return self.last_frame()

    def test_legacy_calls_rotate_one_plane_and_enlarge_another(self):
        picture = self.show(*SET_MODE, "-F", "plain,smpte", "-w", f"{PLANE + 1}:rotation:4",
                            "-P", f"{PLANE + 1}@{CRTC}:140x90+20+30@XR24", "-P", f"{PLANE + 2}@{CRTC}:140x90+300+200*2@NV12")
        self.assert_bars(picture, [(150 - 20 * i, 110) for i in range(7)], 1)
        self.assert_bars(picture, [(320 + 40 * i, 220) for i in range(7)], 3)
        for outside in (19, 110), (160, 110), (100, 29), (100, 120), (299, 220), (580, 220), (320, 380):
            self.assert_near(picture.at(*outside), PLAIN, 1)

    def test_an_atomic_commit_shows_a_small_primary_plane(self):
        picture = self.show("-a", *SET_MODE, "-P", f"{PLANE}@{CRTC}:280x180+100+50")
        self.assert_bars(picture, [(120 + 40 * i, 60) for i in range(7)], 1)
        self.assertEqual([picture.at(99, 60), picture.at(380, 60)], [BLACK, BLACK])

    def test_flips_alternate_between_two_buffers(self):
        self.start(*MODETEST, *SET_MODE, "-v", options=["--frames", "9"])
        self.wait()
        last = self.crcs()[-6:]
        self.assertEqual(last, last[:2] * 3)
        pictures = sorted((Picture.read(path) for path in self.frames()[-2:]), key=lambda picture: picture.at(0, 0))
        self.assert_near(pictures[0].at(300, 200), PLAIN, 1)
        self.assert_bars(pictures[1], [(45 + 91 * i, 10) for i in range(7)], 1)

    def test_a_rejection_is_explained_and_strict_fails_on_it(self):
        self.start(*MODETEST, *SET_MODE, "-P", f"{PLANE + 3}@{CRTC}:100x100+0+0*2@XR24", options=["--strict"])
        self.process.stdin.close()
        self.wait([1])
        [rejected] = [post for post in self.result["posts"] if not post["accepted"]]
        self.assertEqual(rejected["errno"], "EINVAL")
        self.assertIn(rejected["diagnostics"][0]["rule"], self.log())

    def test_edid_decode_accepts_the_edid(self):
        self.need("edid-decode")
        for mode, size in (None, "1920x1080"), ("640x480@60", "640x480"), ("1280x800@60", "1280x800"), ("3840x2160@30", "3840x2160"):
            with self.subTest(mode):
                listing = self.run_to_end(*MODETEST, "-c", mode=mode, shows_frames=False)
                edid = re.search(r"EDID:.*?value:\n((?:\s+[0-9a-f]{32}\n)+)", listing, re.S)[1]
                done = subprocess.run(["edid-decode", "--check"], input=bytes.fromhex(edid), capture_output=True)
                self.assertIn("EDID conformity: PASS", done.stdout.decode())
                self.assertRegex(done.stdout.decode(), rf"DTD 1: +{size} ")

    def test_import_reads_the_devices_own_dumps(self):
        self.need("drm_info")
        self.write("dump.sh", f"""
            mkfifo go
            {' '.join(MODETEST + SET_MODE)} -F plain,smpte -w {PLANE + 1}:rotation:4 -P {PLANE + 1}@{CRTC}:140x90+20+30@AR24 \\
                -P '{PLANE + 2}@{CRTC}:160x96+300+200*2@NV12' <go &
            exec 3>go
            read line
            drm_info >text; drm_info -j >json; cat /sys/kernel/debug/dri/0/state >state
        """)
        self.start("sh", "-e", "dump.sh")
        self.wait_for_frame(lambda picture: picture.at(310, 210) != picture.at(310, 190))
        self.process.stdin.write(b"\n")
        self.finish()
        for dump in "text", "json", "state":
            with self.subTest(dump):
                self.sim("import", dump, "--driver", "kms", "-o", dump + ".scene.json")
                scene = json.loads((self.dir / (dump + ".scene.json")).read_text())
                planes = [(p["plane"], p["fb"]["format"], p["src"], p["crtc"], p.get("rotation")) for p in scene["planes"]]
                self.assertEqual((scene["device"]["product"], scene["mode"]), ("DP550", "640x480p60"))
                self.assertEqual(planes, [(0, "XRGB8888", [0, 0, 640, 480], [0, 0, 640, 480], None),
                                          (1, "ARGB8888", [0, 0, 140, 90], [20, 30, 140, 90], "rotate-180"),
                                          (2, "NV12", [0, 0, 160, 96], [300, 200, 320, 192], None)])
                self.sim("check", dump + ".scene.json")


class Liftoff(Session):
    def show(self, *layers):
        """Shows the layers through libliftoff, and returns each layer's plane id, or 0 for a layer with no plane."""
        planes = [int(line) for line in self.run_to_end(self.own_client("liftoff"), *layers).split()]
        self.assert_nothing_rejected()
        return planes

    def test_four_layers_get_four_planes(self):
        # With no zpos to go by, libliftoff uses overlay planes only for layers that do not overlap.
        planes = self.show("102030:640x480+0+0", "ff0000:100x100+50+50", "00ff00:100x100+150+150", "0000ff:100x100+250+250")
        self.assertEqual(sorted(planes), [PLANE + i for i in range(4)])
        expected = Picture.solid((16, 32, 48))
        for color, corner in ((255, 0, 0), 50), ((0, 255, 0), 150), ((0, 0, 255), 250):
            expected.paste(Picture.solid(color, 100, 100), corner, corner)
        self.assertEqual(self.last_frame().crc(), expected.crc())
        self.assertEqual(self.crcs(), [expected.crc()])

    def test_only_one_of_two_enlarged_layers_gets_the_scaler(self):
        planes = self.show("102030:640x480+0+0", "ff0000:50x50+50+50*2", "00ff00:50x50+300+300*2")
        self.assertEqual(sorted(map(bool, planes[1:])), [False, True])
        picture = self.last_frame()
        self.assertEqual([picture.at(140, 140), picture.at(390, 390)],
                         [(255, 0, 0) if planes[1] else (16, 32, 48), (0, 255, 0) if planes[2] else (16, 32, 48)])
        self.assertEqual(set(self.result["test_only"]["rules"]), {"scaler-count", "plane-scaling"})


if __name__ == "__main__":
    unittest.main()
