"""`import` on SurfaceFlinger's dumps, as the versions of Android print them and as people paste them."""
import json
import unittest

from support import Case

RULER = "-" * 60 + "\n"
HEADER = (f"Display 42 (active) HWC layers:\n{RULER} Layer name\n"
          f"   Z |  Window Type |  Comp Type |  Transform |   Disp Frame (LTRB) |  Source Crop (LTRB)\n{RULER}")


def row(name, transform="0", frame="0 0 600 800", crop="0.0 0.0 600.0 800.0"):
    return f" {name}\n  rel   0 |   1 |  DEVICE |  {transform} | {frame} | {crop} |   [ ]\n{RULER}"


TABLE = HEADER + row("Home#1") + row("Bar#2", frame="0 0 600 40", crop="0.0 0.0 600.0 40.0")
MODES = """displayModes=
    {id=0, hwcId=0, resolution=720x960, refreshRate=60.00 Hz, dpi=400.00x400.00, group=0}
    {id=1, hwcId=1, resolution=720x960, refreshRate=90.00 Hz, dpi=400.00x400.00, group=0}
    {id=2, hwcId=2, resolution=600x800, refreshRate=90.00 Hz, dpi=300.00x300.00, group=1}
"""


class Android(Case):
    def load(self, text, *options):
        self.summary = self.report("import", self.write("d.txt", text), "-o", "s.json", *options)
        self.scene = json.loads((self.dir / "s.json").read_text())
        return [layer["name"] for layer in self.summary["layers"]]

    def test_what_a_paste_leaves_in_the_text_changes_nothing(self):
        self.assertEqual(self.load(TABLE), ["Home#1", "Bar#2"])
        plain = self.scene
        zeros = "vendor: \0\0 x\n" + TABLE + "more: \0\0\0\n"
        for text in (zeros, zeros.encode("utf-16"), TABLE.replace(" ", "\u00a0"), TABLE.replace(" ", "&nbsp;"),
                     TABLE.replace(" ", "\u00a0").encode("latin-1"),
                     *("".join(f"{escape}[1;32m{line}{escape}[0m\n" for line in TABLE.splitlines())
                       for escape in ("\033", "^[", "")),
                     TABLE.replace("#1\n", "#1\n(s:1 p:700 d:0)\n").replace("#2\n", "#2\n(s:2 p:701 d:0)\n")):
            with self.subTest(text=text):
                self.load(text)
                self.assertEqual(self.scene, plain)

    def test_the_mode_is_found_before_or_after_the_table(self):
        for lines, mode in (
            ("activeModeId=1\n" + MODES, "720x960@90"),
            ("activeMode=30.00 Hz (60.00 Hz)\n" + MODES, "720x960@60"),
            ("activeMode=90.00 Hz (90.00 Hz)\n" + MODES, "600x800@90"),
            ("activeMode={fps=45.00 Hz, modePtr={id=1, vsyncRate=90.00 Hz}}\n" + MODES, "720x960@90"),
            ("activeMode={id=1, resolution=720x960, vsyncRate=90.00 Hz, vrrConfig=N/A}", "720x960@90"),
            ("activeMode={id=1, resolution=720x960, vsyncRate=240.00 Hz, vrrConfig={minFrameIntervalNs=8333333}}",
             "720x960@120"),
            ("size=[720 960] ANativeWindow=0x7a (format 1)\n  refresh-rate   : 75.000002 fps", "720x960@75"),
            ("type=0, layerStack=0, ( 720x 960), ANativeWindow=0x7a\nrefresh-rate : 55.0 fps", "720x960@55"),
            ("  600 x 800 @ 60.0 Hz, DPI: 96.0 x 96.0\n* 720 x 960 @ 57.0 Hz, DPI: 96.0 x 96.0", "720x960@57"),
            ("refresh-rate : 90.000000 fps", "600x800@90"),
            ("activeMode={id=0, resolution=1920x1080, refreshRate=50.00 Hz}", "1920x1080p50"),
            ("activeMode={id=0, resolution=1920x1080, refreshRate=59.94 Hz}", "1920x1080p59.94"),
        ):
            block = "Display 41\nactiveModeId=0\nactiveMode={id=0, resolution=64x64}\n" * ("resolution" in lines)
            block += f"Display 42\n{lines}\n\n"
            for text in block + TABLE, TABLE + "\nh/w composer state:\n" + block:
                with self.subTest(text=text):
                    self.load(text)
                    self.assertEqual(self.scene["mode"], mode)

    def test_a_transform_may_be_hexadecimal(self):
        for number in "5", "6":
            self.load(HEADER + row("A#1", number, crop="0.0 0.0 800.0 600.0"))
            decimal = self.scene
            self.load(HEADER + row("A#1", "0x" + number, crop="0.0 0.0 800.0 600.0"))
            self.assertEqual(self.scene, decimal)
            self.assertIn("FLIP", self.scene["malidp_buffers"][0]["transform"])

    def test_other_sections_give_the_blend_mode(self):
        adapter = "".join(f"Display frame [LTRB]: [0, 0, 600, {h}]\nTransform: None  Blend mode: {blend}\n"
                          for h, blend in ((800, "None"), (40, "Premultiplied")))
        state = "* Layer 0x7b (Bar#2)\n blend=PREMULTIPLIED (2)\n* Layer 0x7c (Home#1)\n blend=NONE (1) alpha=1.0\n"
        for text in TABLE + "h/w composer state:\n" + adapter, state + TABLE:
            self.load(text)
            self.assertEqual([config.get("alpha_mode", "NONE") for config in self.scene["malidp_buffers"]],
                             ["NONE", "PIXEL | PREMULT"])

    def test_without_a_header_the_rectangle_with_decimals_is_the_crop(self):
        crop, frame, third = "0.0 0.0 80.0 20.0", "10 30 90 50", "0 0 4 4"
        hwc1 = "HWC | 7f00 | 0000 | 0000 | 00 | 0105 | BGRA_8888"
        for text, pixels in ((f"Device | 0x7f00 | 0100 | BGRA_8888 | {crop} | {frame} | Tip#1", "ARGB8888"),
                             (f"Device | 0x7f00 | 0100 | BGRA_8888 | {crop} | {frame} | {third} | Tip#1", "ARGB8888"),
                             (f"{hwc1} | {crop} | {frame} | {third} | Tip#1", "ARGB8888"),
                             (f"{hwc1} | {third} | {crop} | {frame} | Tip#1", "ARGB8888"),
                             (f"{hwc1} | [0, 0, 80, 20] | [10, 30, 90, 50] | [0, 0, 4, 4] Tip#1", "ARGB8888"),
                             (f" Tip#1\n rel 0 | 1 | DEVICE | 0 | {frame} | {crop} | {third}", "ABGR8888"),
                             (f" Tip#1\n rel 0 | 1 | DEVICE | 0 | {frame} | {third} | {crop}", "ABGR8888")):
            with self.subTest(text=text):
                self.assertEqual(self.load(text), ["Tip#1"])
                buffer, config = self.scene["buffers"]["Tip#1"], self.scene["malidp_buffers"][0]
                self.assertEqual((buffer["format"], buffer["w"], buffer["h"]), (pixels, 80, 20))
                self.assertEqual([config["display_" + key] for key in ("left", "top", "width", "height")],
                                 [10, 30, 80, 20])

    def test_a_layer_that_is_left_out_gets_a_note(self):
        noise = "a | b | 1\n" * 80 + "\n"
        self.load(noise + TABLE)
        self.assertEqual(self.summary["notes"], [])
        for rest in row("Odd#3", "SHEAR"), row("Odd#3", frame="0 0 ? ?") + row("Top#4"), " Odd#3\n", row("Odd#3")[:40]:
            with self.subTest(rest=rest):
                self.assertNotIn("Odd#3", self.load(noise + TABLE + rest))
                [note] = self.summary["notes"]
                self.assertRegex(note["where"], "^line 9[34]$")
                self.assertIn("Odd#3 is left out", note["message"])
                self.assertIn(note["message"], self.sim("import", "d.txt").stderr)

    def test_rows_that_hwc1_counted_are_missed(self):
        self.load("numHwLayers=4, flags=0\nHWC | 7f00 | 0 | 0 | 00 | 0100 | RGB_565 | 0.0, 0.0, 8.0, 8.0 | 0, 0, 8, 8 | A")
        self.assertEqual(self.summary["notes"],
                         [{"where": "line 1", "message": "the table should have 3 layers, but has 1"}])

    def test_a_vendors_table_right_after_ours_is_no_lost_layer(self):
        vendor = " index | cached | pipe | z\n     0 |     NO |    1 | 0\n"
        hwc1 = "HWC | 7f00 | 0 | 0 | ROT_180 | 0100 | RGB_565 | 0.0, 0.0, 8.0, 8.0 | 0, 0, 8, 8 | A\n"
        for table, names in (TABLE, ["Home#1", "Bar#2"]), (hwc1, ["A"]):
            self.assertEqual(self.load(table + vendor), names)
            self.assertEqual(self.summary["notes"], [])

    def test_mode_takes_every_spelling_and_tells_of_the_standard_one(self):
        for spelling in "1080p50", "VIC 31", 'Modeline "m" 148.5 1920 2448 2492 2640 1080 1084 1089 1125 +hsync +vsync':
            self.load(TABLE, "--mode", spelling)
            self.assertEqual(self.scene["mode"], "1920x1080p50")
            self.assertEqual(self.summary["notes"], [])
        self.load(TABLE, "--mode", "1920x1080@50")
        self.assertEqual(self.scene["mode"], "1920x1080@50")
        self.assertEqual(self.summary["notes"][0]["where"], "--mode")
        self.assertIn("1920x1080p50", self.summary["notes"][0]["message"])
        self.assertIn("no standard", self.sim("import", "d.txt", "--mode", "1234x567p60", status=2).stderr)

    def test_it_is_no_kms_commit(self):
        done = self.sim("import", self.write("d.txt", TABLE), "--driver", "kms", "-o", "s.json", status=2)
        self.assertIn("leave out --driver kms", done.stderr)
        self.assertEqual(self.files(), ["d.txt"])

    def test_other_tools_output_gets_advice(self):
        for text, tool, advice in (
            ("Planes:\nid\tcrtc\tfb\tCRTC x,y\tx,y\tgamma size\tpossible crtcs\n31\t40\t50\t0,0", "modetest", "drm_info"),
            ("  Crtc 0 (40) 800x600@60.32 40.000\n    Plane 0 (31) fb-id: 50 (crtcs: 0)", "kmsprint", "drm_info"),
            ("| 0 | SDE | L | - | 0x1 | 100 x 50 | RGBA | 0 10 100 60 | 20 30 120 80 | 0 |", "vendor", "SurfaceFlinger"),
        ):
            self.assertRegex(self.sim("import", self.write("d.txt", text), status=2).stderr, f"{tool}.*run .*{advice}")


if __name__ == "__main__":
    unittest.main()
