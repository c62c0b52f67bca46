#!/usr/bin/env python3
"""Usage: waits.py MALIDP_SIM

Times what users wait for: writing 100 posts of a 1080p interface as PNG files, and testing them
against their goldens. Each command and its peer run alternately, and the medians are compared.
"""
import json
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple, Sequence

W, H, N_POSTS, N_RUNS = 1920, 1080, 100, 5
ART = Path(__file__).resolve().parents[2] / "scenes" / "art"

Command = Sequence[str | Path]


class Seconds(NamedTuple):
    wall: float
    cpu: float


def scene() -> str:
    """Returns the benchmark's scene: scaled NV12 under translucent controls and an AFBC test card that both move."""
    buffers = {
        "video": {"png": str(ART / "sunset.png"), "format": "NV12"},
        "card": {"pattern": "testcard", "format": "ABGR8888", "w": 800, "h": 600, "afbc": True},
        "controls": {"png": str(ART / "controls.png"), "premultiply": True},
    }
    posts = [{
        "adf_buffers": [{"overlay_engine": "VIDEO1", "fd": "video"},
                        {"overlay_engine": "GRAPHICS1", "fd": "card"},
                        {"overlay_engine": "VIDEO2", "fd": "controls"}],
        "malidp_buffers": [
            {"adf_buffer_index": 0, "display_width": W, "display_height": H},
            {"adf_buffer_index": 1, "display_left": 100 + 8 * n, "display_top": 60 + 2 * n},
            {"adf_buffer_index": 2, "display_left": 520, "display_top": 960 - n, "alpha_mode": "PIXEL | PREMULT"}],
    } for n in range(N_POSTS)]
    return json.dumps({"mode": f"{W}x{H}@60", "buffers": buffers, "posts": posts})


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(command: Command) -> Seconds:
    wall, cpu = time.monotonic(), cpu_seconds()
    if subprocess.run(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL).returncode != 0:
        sys.exit(" ".join(map(str, command)) + " failed")
    return Seconds(time.monotonic() - wall, cpu_seconds() - cpu)


def median(runs: Sequence[Seconds]) -> Seconds:
    return Seconds(statistics.median(r.wall for r in runs), statistics.median(r.cpu for r in runs))


def compare(name: str, command: Command, peer_name: str, peer_command: Command, target: float) -> None:
    ours, peer = map(median, zip(*((run(command), run(peer_command)) for _ in range(N_RUNS))))
    ratio = ours.wall / peer.wall
    print(f"{name:<34} {ours.wall:5.2f} s   {peer_name:<18} {peer.wall:5.2f} s   {ratio:.2f}x "
          f"({ours.cpu / peer.cpu:.2f}x the CPU time), target {target}x{', MISSED' if ratio > target else ''}",
          flush=True)


def compare_with_ffmpeg(render: Command, frames: Path) -> None:
    """Compares rendering to PNG with ffmpeg's PNG encoder, which reads raw RGB and writes no files."""
    ffmpeg, raw = ["ffmpeg", "-v", "error", "-filter_threads", "1"], frames / "frames.rgb"
    run([*ffmpeg, "-i", frames / "%04d.png", "-f", "rawvideo", "-pix_fmt", "rgb24", raw])
    compare("100 posts, render to PNG", render, "ffmpeg",
            [*ffmpeg, "-f", "rawvideo", "-pix_fmt", "rgb24", "-s", f"{W}x{H}", "-i", raw,
             "-threads", "1", "-c:v", "png", "-compression_level", "1", "-f", "null", "-"], 0.5)
    raw.unlink()


def main(program: str, directory: Path) -> None:
    path, frames = directory / "scene.json", directory / "frames"
    path.write_text(scene())
    render: Command = [program, "render", path, "-j1"]
    test: Command = [program, "test", path, "-o", directory / "mismatches"]

    run([*render, "-o", frames])
    print(f"{'100 posts, their PNG files':<34} {sum(f.stat().st_size for f in frames.iterdir()) / 1e6:5.1f} MB")
    if shutil.which("ffmpeg"):
        compare_with_ffmpeg([*render, "-o", frames], frames)
    else:
        print(f"{'100 posts, render to PNG':<34} skipped: ffmpeg is not installed")

    run([*test, "--update"])
    compare("100 posts, a passing test", [*test, "-j1"], "render --no-images", [*render, "--no-images"], 1.5)
    compare("the same on two threads", [*test, "-j2"], "one thread", [*test, "-j1"], 0.65)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as temporary:
        main(sys.argv[1], Path(temporary))
