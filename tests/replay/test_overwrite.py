"""Tests that an output may overwrite one of our JSON reports, although it may never overwrite a scene."""
import unittest

from support import Case, scene, solid


class Reports(Case):
    def test_a_report_is_never_taken_for_a_scene(self):
        for name in ("mode", "device", "buffers", "planes", "adf_buffers"):
            self.write("s.json", scene({**solid("#ffffff"), "name": name}, mode="1280x800@60"))
            for report in (self.report("check", "s.json"), self.report("test", "s.json", status=None)):
                self.sim("render", "s.json", "-o", "a.png", "--trace", self.write("r.json", report))
        self.write("r.json", {"version": 1, "posts": [], "notes": [{"where": "mode", "message": "planes"}]})
        self.sim("render", "s.json", "-o", "a.png", "--trace", "r.json")
        self.write("t.json", scene({**solid("#ffffff"), "name": "traceEvents", "expect": {"accepted": True}}, version=1, notes=[]))
        self.assertIn("this is a scene", self.sim("render", "s.json", "--trace", "t.json", status=2).stderr)


if __name__ == "__main__":
    unittest.main()
